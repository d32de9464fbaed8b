import { isAttribute, type Member, type TypeSpec } from '../load/description';
import { DescriptionError, fail } from '../problem';
import { usesOf } from '../resolve/content';
import {
  ANY64,
  typeOfElement,
  typeOfParameter,
  unionOf,
  type ValueType,
} from '../resolve/value-type';
import { isObject } from './conversions';
import { translate, translateComputed } from './expression';
import { PARSED } from './methods';
import { type Facts, type Link, NOWHERE, Scope } from './scope';
import { Sizes } from './sizes';

/** What an instance that uses itself may turn out to be. */
const GUESSES: ValueType[] = [
  PARSED,
  ANY64,
  ...(['float', 'bool', 'str', 'bytes', 'object'] as const).map((kind) => ({ kind })),
];

/** Unwinds to the instance whose type is needed to find that same type. */
class Recursion extends Error {
  /** Whether some instance on the way has a condition. */
  readonly canEnd: boolean;

  constructor(
    readonly member: Member,
    pending: (Member | TypeSpec)[],
  ) {
    super();
    this.canEnd = pending
      .slice(pending.indexOf(member))
      .some((each) => 'value' in each && (each.if || /\?|\b(and|or)\b/.test(each.value.source)));
  }
}

/** The types that only expressions tell, and what expressions turn out to need of each class. */
export class Analysis implements Facts {
  readonly sizes: Sizes = new Sizes(this);
  readonly keepsPosition = new Set<Member>();
  readonly keepsEnd = new Set<Member>();
  readonly measures = new Map<Member, 'own' | 'outer'>();
  private readonly links = new Map<TypeSpec, Set<Link>>();
  private readonly uses = new Map<Member, Set<Member>>();
  private types = new Map<Member, ValueType>();
  private readonly pending = new Set<Member | TypeSpec>();

  linksOf(type: TypeSpec): Set<Link> {
    return setIn(this.links, type);
  }

  usedBy(member: Member): Set<Member> {
    return setIn(this.uses, member);
  }

  typeOf(member: Member): ValueType {
    if (!this.types.has(member)) {
      if (this.pending.has(member)) throw new Recursion(member, [...this.pending]);
      const type = this.inferWithRecursion(member);
      this.types.set(member, member.if ? { ...type, optional: true } : type);
    }
    return this.types.get(member)!;
  }

  parentOf(type: TypeSpec): ValueType {
    if (this.pending.has(type)) return { kind: 'nothing' };
    const parents = this.while(type, () =>
      usesOf(type).flatMap((member): ValueType | [] => {
        const { parent, owner } = member;
        if (!parent) return { kind: 'struct', type: owner };
        if (parent.node.kind === 'bool') return [];
        return translate(new Scope(this, NOWHERE, { owner, member, position: 'here' }), parent)
          .type;
      }),
    );
    const parent = unionOf(parents);
    if (parent.kind !== 'nothing') return { ...parent, optional: false };
    return type.outer ? { kind: 'struct', type: type.outer } : { kind: 'object' };
  }

  private while<Result>(subject: Member | TypeSpec, work: () => Result): Result {
    this.pending.add(subject);
    try {
      return work();
    } finally {
      this.pending.delete(subject);
    }
  }

  private inferWithRecursion(member: Member): ValueType {
    try {
      return this.while(member, () => this.infer(member));
    } catch (error) {
      if (!(error instanceof Recursion) || error.member !== member) throw error;
      const type = error.canEnd && GUESSES.map((each) => this.confirm(member, each)).find(Boolean);
      return type || fail(member.at, `${member.id} is defined by itself`);
    }
  }

  /** The type of an instance that uses itself, if supposing `guess` for that use bears it out. */
  private confirm(member: Member, guess: ValueType): ValueType | undefined {
    const known = new Map(this.types);
    this.types.set(member, guess);
    try {
      const type = this.infer(member);
      if (type.kind !== 'int' || guess.kind !== 'int')
        return type.kind === guess.kind || (isObject(type) && isObject(guess)) ? type : undefined;
      return type.held === guess.held ? { ...guess, optional: type.optional } : undefined;
    } catch (error) {
      if (error instanceof DescriptionError) return undefined;
      throw error;
    } finally {
      this.types = known;
    }
  }

  private infer(member: Member): ValueType {
    if (isAttribute(member)) {
      const element = typeOfElement(member);
      return member.repeat ? { kind: 'array', of: element } : element;
    }
    if (member.role === 'parameter') return typeOfParameter(member);
    const site = { owner: member.owner, member, getter: true, position: 'kept' } as const;
    return translateComputed(new Scope(this, NOWHERE, site), member).type;
  }
}

function setIn<Key, Item>(sets: Map<Key, Set<Item>>, key: Key): Set<Item> {
  if (!sets.has(key)) sets.set(key, new Set());
  return sets.get(key)!;
}
