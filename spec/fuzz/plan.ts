import * as bytetag from 'bytetag';
import { zlib } from 'bytetag/node';
import type { Random } from './random';

/** All that a model may use. Each model gets a random part, so that rare pairs meet often. */
export const FEATURES = `
  int digits struct
  float wide varint bool fixed timestamp text encoding bytes typed flags bitSet custom manual
  bits bitsLayout cLayout class inheritance recursion array until rest map optional sentinel
  switch tagged window clamp process pointer lazy at tell origin checksum if skip reserved align
  endian mark magic enum assert validate convert named dotted scale function context remaining
  capture outer delimited terminated while peek earlier oneOf bitWindow
  args reference derive virtual`
  .trim()
  .split(/\s+/);

/** A type as source text, with what the tests know about it by themselves. */
export interface Kind {
  code: string;
  /** The decorators that mean the same as `@Field(code)`. */
  twin?: string[];
  /** Makes a value for a field of `self`. It is valid, unless it would take an encoder to know. */
  make(self);
  /** Whether `read` is what `written` should come back as. */
  same(written, read): boolean;
  /** Set if it is a class of its own. */
  isClass?: boolean;
}

export interface FieldPlan extends Omit<Kind, 'code' | 'twin'> {
  name: string;
  decorators: string[];
  initial?: string;
  /** Set if it is a small whole number, which callbacks may use. */
  small?: boolean;
  /** Set if the writer must work it out, whatever it holds. */
  derived?: boolean;
  /** Whether it was there, judging by the instance that was read. */
  present?(read): boolean;
}

/** The class whose field is being planned. */
export interface Owner {
  name: string;
  fields: FieldPlan[];
  /** Set while the value in progress may be absent, so that it derives nothing for sure. */
  unsure?: boolean;
  /** The latest field that is named as a count or a size. */
  counter?: string;
  /** The class that holds it. */
  outer?: Owner;
}

interface ClassPlan extends Owner {
  decorators: string[];
  base?: string;
  methods: string[];
}

const NAMES = { ...bytetag, zlib };

/** One random model, while it is being made and afterwards. */
export class Plan {
  readonly used = new Set<string>();
  /** The documented reasons why bytes may not be saved as they were loaded. */
  readonly inexact = new Set<string>();
  /** The kind of each class, by its name. */
  readonly kinds = new Map<string, Kind>();
  classes = {};
  /** Set if a union has a case that is no class, so that a value's type may choose the case. */
  mixesCases = false;
  /** How many more fields and wrappers the model may get. */
  budget: number;
  /** How deep the value that is being made has recursed. */
  depth = 0;
  /** The innermost class that is being planned. */
  owner: Owner | undefined;
  private readonly allowed: Set<string>;
  private readonly declared: ClassPlan[] = [];
  private names = 0;

  /** With `favoured` features, it is a small model that has little else. */
  constructor(
    readonly random: Random,
    favoured?: string[],
  ) {
    if (favoured) {
      const share = random.pick([0.02, 0.05, 0.1]);
      const isIn = (feature: string): boolean =>
        random.chance(favoured.includes(feature) ? 0.85 : share);
      this.allowed = new Set(FEATURES.filter(isIn));
      this.budget = random.pick([3, 5, 8, 14]);
      return;
    }
    const share = random.pick([0.1, 0.2, 0.4, 0.8]);
    this.allowed = new Set(FEATURES.filter(() => random.chance(share)));
    for (const basic of ['class', 'array', 'named', 'window', 'function'])
      if (random.chance(0.5)) this.allowed.add(basic);
    this.budget = random.pick([2, 3, 5, 8, 14, 30]);
  }

  /** Decides whether to use a feature here. */
  uses(feature: string, probability = 1): boolean {
    const uses = this.allowed.has(feature) && this.random.chance(probability);
    if (uses) this.used.add(feature);
    return uses;
  }

  /** Runs one of the makers whose feature is allowed, or `plain`. */
  oneOf<T>(makers: Record<string, () => T>, plain: () => T): T {
    const feature = this.random.pick([
      ...Object.keys(makers).filter((f) => this.allowed.has(f)),
      '',
    ]);
    return this.uses(feature) ? makers[feature]() : plain();
  }

  name(prefix: string): string {
    return prefix + this.names++;
  }

  declare(declaration: ClassPlan): void {
    this.declared.push(declaration);
  }

  /** The names of the fields that the writer must work out. They are unique in the model. */
  derivedNames(): string[] {
    return this.declared.flatMap(({ fields }) => fields.flatMap((f) => (f.derived ? f.name : [])));
  }

  /** The model as a user would write it. */
  source(type: string): string {
    const classes = this.declared.flatMap((each) => [
      ...each.decorators.map((decorator) => `@${decorator}`),
      classSource(each, (field) => field.decorators.map((decorator) => `@${decorator} `).join('')),
    ]);
    return [...classes, `const type = ${type};`].join('\n');
  }

  /** Declares the classes, applies their decorators as TypeScript would, and returns the type. */
  build(type: string) {
    const lines = this.declared.flatMap((each) => [
      classSource(each, () => ''),
      ...each.fields.flatMap(({ name, decorators }) =>
        decorators.map((decorator) => `${decorator}(${each.name}.prototype, '${name}');`),
      ),
      ...each.decorators.map((decorator) => `${decorator}(${each.name});`),
    ]);
    const result = `return [${type}, { ${this.declared.map(({ name }) => name)} }];`;
    const code = `const { ${Object.keys(NAMES)} } = names;\n${lines.join('\n')}\n${result}`;
    const [built, classes] = new Function('names', code)(NAMES);
    this.classes = classes;
    return built;
  }
}

function classSource(plan: ClassPlan, decorate: (field: FieldPlan) => string): string {
  const fields = plan.fields.map(
    (field) => `${decorate(field)}${field.name}${field.initial ? ` = ${field.initial}` : ''};`,
  );
  const body = [...fields, ...plan.methods].map((line) => `  ${line}\n`).join('');
  return `class ${plan.name}${plan.base ? ` extends ${plan.base}` : ''} {\n${body}}`;
}

/** The source of an object of options, from those entries that are there. */
export function options(...entries: unknown[]): string {
  const given = entries.flat().filter(Boolean);
  return given.length ? `{ ${given.join(', ')} }` : '';
}

/** The source of a call. */
export function call(name: string, ...parameters: unknown[]): string {
  return `${name}(${parameters.filter((each) => each !== '').join(', ')})`;
}

export function evaluate(source: string) {
  return new Function(`return ${source}`)();
}

/** Gives one answer per instance, so that all who share a field agree on it. */
export function perInstance<T>(make: (self) => T): (self) => T {
  const known = new WeakMap<object, T>();
  return (self) => known.get(self) ?? known.set(self, make(self)).get(self)!;
}
