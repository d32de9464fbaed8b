import { keepBytes, type ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import { UTF8 } from '../../io/encodings';
import { show } from '../../io/errors';
import { hiddenBytes, hide } from '../../io/hidden';
import type { Input } from '../../io/input';
import { decodeUtf8 } from '../../io/utf8';
import { badArgument, checkOptions } from '../../io/options';
import type { Codec } from '../../io/types';
import { type Coder, emitForced } from '../core/coder';
import { type Binder, CoderFactory } from '../core/factory';
import { Lazy } from '../core/lazy';
import { fit, isPlainObject, isPrimitive, isStruct, typedKey } from '../core/shape';
import { JUMPS } from '../core/traits';
import { emitCarried } from '../writing/carried';
import { derivedAt } from '../writing/derived-field';
import { type Draft, giveUpKept, isFatal } from '../writing/draft';
import { listings } from '../writing/listing';
import { ByKind } from './by-kind';
import { emitMayHold, isOutOfRange } from './case-range';
import { type EmittedCase, ListedCase, type Row } from './listed-case';
import { findTagInDoubt } from './tag-doubt';
import { type Cases, classOf, Union } from './union';
import { kindsOf, type ValueKind } from './value-kinds';

/** Options of a union with a tag of its own. */
export interface TaggedOptions<Tag = PropertyKey> {
  /**
   * The tags to try first, in this order, for a new value that several cases suit. Default: the
   * order of `Object.keys(cases)`, which starts with the lowest number.
   */
  prefer?: readonly Tag[];
}

/** @internal Where an instance keeps the tag that its class does not settle. */
export const INSTANCE_TAG = ':tag';

/** Tells the next pass to leave a case out, as when its target, which is written last, refuses the value. */
interface LateRefusal {
  refusal: unknown;
  tickets: number;
}

type Trials = [keys: string[], likely: number];

/** The condition that some kept bytes are the text of a key. */
function emitSpells(kept: string, key: string): string {
  const bytes = UTF8.encode(key)!;
  const same = Array.from(bytes, (byte, i) => `&&${kept}[${i}]===${byte}`);
  return `${kept}?.length===${bytes.length}${same.join('')}`;
}

/** @internal A union that stores its own key, just before the value. */
export class TaggedCoder extends Union {
  readonly kind: string;
  /** Whether every case is a class of its own, so that a value always settles its tag. */
  readonly distinct: boolean;
  private readonly preferred: string[];
  private readonly trials = new ByKind(this.shape, (value) => this.trialsFor(value));
  /** Errors that no case could avoid. Offering a value that holds one again would never end. */
  private readonly refusals = new WeakSet<object>();

  constructor(
    binder: Binder,
    readonly tag: Coder,
    cases: Cases,
    { prefer = [] }: TaggedOptions = {},
  ) {
    super(binder, cases);
    this.include(tag);
    this.checkKeys(tag.shape);
    if (!Array.isArray(prefer)) badArgument(`prefer must be an array of tags, not ${show(prefer)}`);
    this.preferred = prefer.map(String);
    for (const key of this.preferred) {
      if (!this.cases.has(key)) badArgument(`prefer names ${show(key)}, which has no case`);
    }
    this.kind = binder.unique('tag');
    listings.findDoubt = findTagInDoubt;
    const classes = this.all().flatMap((coder) => classOf(coder) ?? []);
    this.distinct = new Set(classes).size === this.cases.size;
  }

  read(input: Input): unknown {
    const start = input.position;
    const key = input.trace('(tag)', this.tag);
    const coder = this.select(input, key, start);
    const value = coder.read(input);
    const bytes = this.distinct ? undefined : this.noteTag(String(key), value);
    if (bytes) input.keep(this.kind, bytes);
    return value;
  }

  /** Returns the tag that must be kept at the value's place, if any. */
  noteTag(key: string, value: unknown): Uint8Array | undefined {
    const isInstance = this.cases.get(key)!.shape.kind === 'model';
    if (isInstance && value instanceof Lazy)
      return void value.pipe?.((_, loaded) => (this.noteTag(key, loaded), loaded));
    // An inner union's tag must not be taken for this one's.
    const misleads = !isInstance && this.carriedKey(value) !== undefined;
    if (!misleads && this.keysFor(value)[0] === key) return undefined;
    // The value does not tell its tag. An instance carries it, so that it may change places.
    const bytes = UTF8.encode(key)!;
    return isInstance ? void hide(value as object, INSTANCE_TAG, bytes) : bytes;
  }

  write(draft: Draft, value: unknown): unknown {
    const earlier = this.earlierKey(value, draft.kept(this.kind));
    const [keys, likely] =
      earlier === undefined ? this.trials.get(value) : this.trialsFor(value, [earlier]);
    if (!keys.length) draft.fail('UNKNOWN_TAG', `no case holds ${show(value)}`);
    if (keys.length > 1 && this.distinct && !this.preferred.includes(keys[0])) {
      draft.fail('UNKNOWN_TAG', `${show(value)} could be any of the cases; use an instance of one`);
    }
    const sure = keys.findIndex((key) => this.isLastResort(this.cases.get(key)!, value));
    const last = sure < 0 ? keys.length - 1 : sure;
    let refusal: unknown;
    for (let i = 0; i < last; i++) {
      // A refusal costs microseconds, and only that of the last likely case is ever reported.
      if (i !== likely - 1 && isOutOfRange(this.cases.get(keys[i])!, value)) continue;
      const outcome = this.offer(draft, keys[i], value);
      if ('written' in outcome) return outcome.written;
      if (i === likely - 1) refusal = outcome.refusal;
    }
    try {
      return this.writeCase(draft, keys[last], value);
    } catch (error) {
      if (!last || isFatal(error)) throw error;
      // A case that suits the value has more to say than one that was only tried.
      this.refusals.add((refusal ??= error) as object);
      throw (draft.shared.failure = refusal);
    }
  }

  /** The keys to try in turn, and how many of them suit the value. */
  private trialsFor(value: unknown, first: string[] = []): Trials {
    const keys = [...first, ...this.keysFor(value)];
    const likely = keys.length;
    // Cases that can only tell by trying, such as converted values, come last.
    for (const [key, { shape }] of this.distinct ? [] : this.cases) {
      if (shape.kind !== 'model' && !keys.includes(key) && fit(shape, value)) keys.push(key);
    }
    return [keys, likely];
  }

  /** A preferred class wins only among those that suit as well, or a subclass would lose its own. */
  override keysFor(value: unknown): readonly string[] {
    const best = this.likeliestFirst(super.keysFor(value), value);
    if (!this.preferred.length) return best;
    const first = this.preferred.filter((key) => {
      const { shape } = this.cases.get(key)!;
      return shape.kind === 'model' ? best.includes(key) : fit(shape, value);
    });
    return this.likeliestFirst([...new Set([...first, ...best])], value);
  }

  /** A plain object may stand for any class, but hardly for one of whose fields it has none. */
  private likeliestFirst(keys: readonly string[], value: unknown): readonly string[] {
    if (keys.length < 2 || this.distinct || !isPlainObject(value)) return keys;
    const isUnlikely = (key: string): number => {
      const { shape } = this.cases.get(key)!;
      if (shape.kind !== 'model' || isStruct(shape)) return 0;
      return +!shape.model.fields.some(({ name }) => name in (value as object));
    };
    return [...keys].sort((a, b) => isUnlikely(a) - isUnlikely(b));
  }

  /** Whether a case that suits a value is the last to try. */
  protected isLastResort(coder: Coder, _value: unknown): boolean {
    return !!classOf(coder);
  }

  protected writeCase(draft: Draft, key: string, value: unknown): unknown {
    this.tag.write(draft, typedKey(key, this.tag.shape));
    return this.cases.get(key)!.write(draft, value);
  }

  /** Only writing tells whether a case holds a value, as 300 is no `u8`. If not, it leaves no trace. */
  private offer(
    draft: Draft,
    key: string,
    value: unknown,
  ): { written: unknown } | { refusal: unknown } {
    const checkpoint = draft.checkpoint();
    const { failures, frame } = draft;
    const { length } = failures;
    const name = this.traits & JUMPS || this.derives.length ? `${frame.nextName()}:${key}` : '';
    const late = name ? frame.recall<LateRefusal>(name) : undefined;
    if (late) {
      // The next case must not take this one's notes for its own.
      frame.tickets = late.tickets;
      return late;
    }
    const firstJob = draft.jobs.length;
    const derived = this.derives.map(({ name }) => derivedAt(frame.owner, name));
    const open = derived.filter((field) => field && !field.settled);
    try {
      const written = this.writeCase(draft, key, value);
      if (failures.length > length) throw failures[length];
      const { tickets } = frame;
      for (const job of draft.jobs.slice(firstJob))
        job.onRefusal ??= (refusal) => draft.revise(frame, name, { refusal, tickets }, 'a tag');
      return { written };
    } catch (error) {
      if (isFatal(error) || this.refusals.has(error as object)) throw error;
      failures.length = length;
      checkpoint.undo();
      const misled = open.filter((field) => field!.settled && field!.isLearnt);
      for (const field of open) field!.reopen();
      // What only this case has taught the earlier passes must not be saved.
      const { tickets } = frame;
      if (misled.length)
        draft.lastly.push(() => {
          for (const field of misled) field!.forget();
          giveUpKept(draft, frame, name, { refusal: error, tickets });
        });
      return { refusal: error };
    }
  }

  /** A listed case cannot keep its tag. */
  protected override get listed(): [string, Coder][] {
    return this.distinct ? super.listed : [];
  }

  /**
   * Only an instance can keep a tag, and trying a case must have no effects beyond its bytes. A table
   * tries no other case for a target that refuses its value, but leaves all to the coders.
   */
  protected canEmitIn(hasOwner: boolean, isInTable = false): boolean {
    const isPlain = hasOwner && (isInTable || !(this.traits & JUMPS)) && !this.derives.length;
    return this.canEmit() && (this.distinct || isPlain);
  }

  /** Only the coders tell apart the spare bits before a gap and those after the tag. */
  override isLooseBits(afterGap?: boolean): boolean {
    return !afterGap && this.tag.isPlainBits() && this.canEmitIn(true) && super.isLooseBits();
  }

  /** Whether `noteTag` keeps nothing for any value of a kind. */
  private tellsKey(kind: ValueKind | undefined, { shape }: EmittedCase, key?: string): boolean {
    if (!kind || this.keysFor(kind.sample)[0] !== key) return false;
    const mayCarry = (other: Coder): boolean =>
      other.shape.kind === 'model' && fit(other.shape, kind.sample) > 1;
    return shape.kind === 'model' || !this.all().some(mayCarry);
  }

  override emitRead(code: ReadProgram): string {
    if (!this.canEmitIn(!!code.owner)) return super.emitRead(code);
    this.loosen(code);
    return this.emitSelect(code, emitForced(code, this.tag), (coder, key) => {
      const value = coder.emitRead(code);
      this.emitNoteTag(code, coder, key, value);
      return value;
    });
  }

  protected emitNoteTag(
    code: ReadProgram,
    coder: EmittedCase,
    key: string | undefined,
    value: string,
  ): void {
    const kinds = this.distinct ? [] : kindsOf(coder.shape, this.shape);
    if (kinds.every((kind) => this.tellsKey(kind, coder, key))) return;
    const bytes = code.let(
      !kinds[0] || /model|union|optional/.test(coder.shape.kind)
        ? `${code.constant(this)}.noteTag(${JSON.stringify(key)},${value})`
        : code.constant(UTF8.encode(key!)),
    );
    code.emit(`if(${bytes})${keepBytes(code, this.kind, bytes)}`);
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    if (!this.canEmitIn(!!code.owner, !!code.origin)) return super.emitWrite(code, value);
    this.loosen(code);
    const written = code.let();
    const chosen = this.distinct ? `${value}.constructor` : this.emitChoice(code, value);
    const tagOf = (name: string): unknown => typedKey(name, this.tag.shape);
    const emitBranch = (head: string, tag: string, coder: EmittedCase): void =>
      code.block(head, () => this.emitWriteCase(code, tag, coder, value, written));
    const rows = this.listed.map(([name, coder]): Row => [classOf(coder), coder, tagOf(name)]);
    const listed = rows.length > 0 && new ListedCase(code, rows, chosen);
    if (listed) emitBranch(`if(${listed.found})`, listed.key, listed);
    code.block(`${listed ? 'else ' : ''}switch(${chosen})`, () => {
      for (const [i, [name, coder]] of this.inlined.entries()) {
        const label = this.distinct ? code.constant(classOf(coder)) : i;
        emitBranch(`case ${label}:`, code.constant(tagOf(name)), coder);
        code.emit('break;');
      }
      code.emit(`default:${code.giveUp};`);
    });
    return written;
  }

  /** The twin of `writeCase`. It sets the variable `written`. */
  protected emitWriteCase(
    code: WriteProgram,
    tag: string,
    coder: EmittedCase,
    value: string,
    written: string,
  ): void {
    this.tag.emitWrite(code, code.let(tag));
    this.emitCase(code, coder, () => code.emit(`${written}=${coder.emitWrite(code, value)};`));
  }

  /** The variable of the index of the first case that `write` would try, passing over those that plainly fail. */
  private emitChoice(code: WriteProgram, value: string): string {
    const indexes = new Map([...this.cases.keys()].map((key, i) => [key, i]));
    const earlier = this.emitEarlier(code, value, indexes);
    const choices = new Set<string>();
    let own: string | undefined;
    const classOfValue = (): string =>
      (own ??= code.let(`typeof ${value}==='object'&&${value}?.constructor`));
    for (const [name, coder] of this.cases) {
      for (const kind of kindsOf(coder.shape, this.shape)) {
        if (!kind || (kind.isStruct && this.preferred.length)) continue;
        const isOfKind = kind.emitTest(code, value, classOfValue);
        // The first case with a struct that fits exactly is the best.
        for (const key of kind.isStruct ? [name] : this.keysFor(kind.sample))
          choices.add(
            `${isOfKind}&&${emitMayHold(this.cases.get(key)!, value)}?${indexes.get(key)}:`,
          );
      }
    }
    const ranked = `${code.constant(indexes)}.get(${code.constant(this)}.keysFor(${value})[0])`;
    return code.let(`${earlier}??(${[...choices].join('')}${ranked})`);
  }

  /** The twin of `earlierKey`. Returns the variable of the case's index. */
  private emitEarlier(code: WriteProgram, value: string, indexes: Map<string, number>): string {
    const [kept, earlier] = [code.let(code.kept(this.kind)), code.let()];
    // The usual ones, such as a number that is stored wider than the first case, need no text.
    const usual = [...this.cases].flatMap(([key, { shape }]) =>
      isPrimitive(shape)
        ? `${emitSpells(kept, key)}&&typeof ${value}==='${shape.kind}'?${indexes.get(key)}:`
        : [],
    );
    const other = `${code.constant(indexes)}.get(${code.constant(this)}.earlierKey(${value},${kept}))`;
    code.block(`if(${kept}||${emitCarried(code, this.shape, value)})`, () =>
      code.emit(`${earlier}=${usual.join('')}${other};`),
    );
    return earlier;
  }

  /** The tag that a value was read with, from its place or else from itself, if that still suits. */
  earlierKey(value: unknown, kept: Uint8Array | undefined): string | undefined {
    const key = kept && decodeUtf8(kept, 0, kept.length);
    const shape = this.cases.get(key!)?.shape;
    return shape && fit(shape, value) ? key : this.carriedKey(value);
  }

  private carriedKey(value: unknown): string | undefined {
    const carried = hiddenBytes.get(value as object)?.get(INSTANCE_TAG);
    const key = carried && UTF8.decode(carried, true);
    const shape = this.cases.get(key!)?.shape;
    return shape?.kind === 'model' && fit(shape, value) > 1 ? key : undefined;
  }

  override end(start: number): number {
    return super.end(this.tag.end(start));
  }
}

/** @internal */
export function taggedCodec<T>(tag: Codec, cases: Cases, options?: TaggedOptions): Codec<T> {
  return new CoderFactory((binder) => {
    checkOptions(options, 'prefer');
    return new TaggedCoder(binder, binder.bind(tag), cases, options);
  });
}
