import * as bytetag from 'bytetag';
import { randomText } from './layout-files';
import type { Random } from './random';

// Random nests of origins, windows and offsets, with a reader for them that does without the library.

/** Where that reader is. It marks the bytes that it has used. */
export interface Place {
  bytes: Buffer;
  used: boolean[];
  at: number;
  origin: number;
  /** The ends of the nearest window, and of the one that offsets may lead anywhere in. */
  end: number;
  homeEnd: number;
  parent?;
}

export interface Nest {
  code: string;
  /** Makes a value. `classes` has the declared classes by name. */
  make(random: Random, classes);
  read(place: Place, self?);
  /** For an array, that of its elements, and for a class, those of the fields that an edit may set. */
  element?: Nest;
  fields?: (value) => Record<string, Nest>;
}

export const take = (place: Place, size: number): number => {
  place.used.fill(true, place.at, place.at + size);
  return (place.at += size) - size;
};

function integer(code: string, size: number, signed = false): Nest {
  return {
    code,
    make: (random) => random.int(0, 2),
    read: (place) => place.bytes[signed ? 'readIntLE' : 'readUIntLE'](take(place, size), size),
  };
}

export const [U8, U16] = [integer('codec.u8', 1), integer('codec.u16', 2)];
const VARINT: Nest = {
  ...U8,
  code: 'codec.varint()',
  read(place) {
    const byte = U8.read(place);
    return byte < 128 ? byte : byte - 128 + 128 * VARINT.read(place);
  },
};
const OFFSETS = [
  VARINT,
  U8,
  U16,
  U16,
  integer('codec.i16', 2, true),
  integer('codec.u32', 4),
  integer('codec.int({ bytes: 5, signed: true })', 5, true),
];

export const TEXT: Nest = {
  code: 'codec.str()',
  make: randomText,
  read(place) {
    const size = place.bytes.indexOf(0, place.at) - place.at;
    return place.bytes.toString('latin1', take(place, size + 1), place.at - 1);
  },
};

export function listOf(element: Nest): Nest {
  return {
    code: `codec.array(${element.code}, { prefix: 8 })`,
    element,
    make: (random, classes) => random.list(random.int(0, 3), () => element.make(random, classes)),
    read: (place, self) => Array.from({ length: U8.read(place) }, () => element.read(place, self)),
  };
}

function readWithin(place: Place, size: number, inner: Nest) {
  return inner.read({ ...place, at: (place.at += size) - size, end: place.at });
}

export function readTarget(place: Place, at: number, target: Nest, self?) {
  return target.read({ ...place, at, end: place.homeEnd }, self);
}

/** The fields of a class, as they are declared. */
export class Members {
  readonly lines: string[] = [];
  /** Those that an edit may set. */
  readonly fields: Record<string, Nest> = {};
  /** The classes of those that hold nothing but derived fields. */
  readonly headers: Record<string, string> = {};
  /** `derived` has the other fields, and the `start` and the `parent` of the instance. */
  readonly readers: ((place: Place, self, derived) => void)[] = [];

  /** Set once the class is complete. */
  nest!: Nest;

  constructor(readonly name: string) {}

  declare(key: string, ...decorators: string[]): void {
    this.lines.push(`field(${this.name}, '${key}', ${decorators.join(', ')});`);
  }

  add(key: string, nest: Nest): void {
    this.declare(key, `Field(${nest.code})`);
    this.fields[key] = nest;
    this.readers.push((place, self) => (self[key] = nest.read(place, self)));
  }

  addDerived(key: string, ...decorators: string[]): void {
    this.declare(key, ...decorators, 'U16');
    this.readers.push((place, _, derived) => (derived[key] = U16.read(place)));
  }
}

/** Declares classes, and keeps their source. */
export class Nester {
  readonly source: string[] = [];
  private readonly names: string[] = [];
  /** How many more types may hold others. */
  private budget: number;
  /** How often an offset has each of its rarer options. */
  private readonly share: number;

  constructor(protected readonly random: Random) {
    this.budget = random.int(1, 6);
    this.share = random.pick([0, 0.05, 0.2]);
  }

  /** The classes by name. */
  declare() {
    const steps = [...this.source, `return { ${this.names} };`].join('\n');
    const field = (type, name, ...decorators) =>
      decorators.reverse().forEach((decorate) => decorate(type.prototype, name));
    const given = { ...bytetag, field };
    return new Function(...Object.keys(given), steps)(...Object.values(given));
  }

  protected rare<T>(...choices: T[]): T | undefined {
    return this.random.chance(this.share) ? this.random.pick(choices) : undefined;
  }

  protected leaf(): Nest {
    return TEXT;
  }

  protected anyType(hasBase: boolean): Nest {
    const { random } = this;
    if (this.budget-- <= 0)
      return random.chance(0.6) ? this.pointer(this.leaf(), hasBase) : this.leaf();
    return random.pick([
      () => listOf(this.anyType(hasBase)),
      () => this.pointer(this.anyType(hasBase), hasBase),
      () => this.someClass(),
      () => this.sized(this.someClass(random.chance(0.9))),
    ])();
  }

  protected sized(inner: Nest): Nest {
    const prefix = this.random.pick([U8, U16, U16, undefined]);
    const size = this.random.pick([40, 100]);
    const options = prefix ? `prefix: ${prefix.code}` : `length: ${size}`;
    return {
      ...inner,
      code: `codec.sized(${inner.code}, { ${options} })`,
      read: (place) => readWithin(place, prefix?.read(place) ?? size, inner),
    };
  }

  private pointer(target: Nest, hasBase: boolean): Nest {
    const { random } = this;
    const offset = random.pick(OFFSETS);
    // A null that leads to a null has two spellings.
    const nullable = random.chance(0.3) && !target.code.startsWith('codec.pointer');
    const options = {
      nullable: nullable || undefined,
      lenient: nullable ? this.rare(true) : undefined,
      relative: nullable ? undefined : this.rare(true),
      base: nullable ? undefined : this.rare<number | string>(1, hasBase ? 'base' : -1),
      unit: this.rare(2),
      align: this.rare(2, 4),
      last: this.rare(true),
      lazy: this.rare(true),
    };
    const { relative, base = 0, unit = 1 } = options;
    return {
      ...target,
      code: `codec.pointer(${offset.code}, ${target.code}, ${this.spell(options)})`,
      make: (random, classes) =>
        nullable && random.chance(0.3) ? null : target.make(random, classes),
      read(place, self) {
        const zero = (relative ? place.at : place.origin) + (base === 'base' ? self.base : base);
        const stored = offset.read(place);
        return nullable && !stored ? null : readTarget(place, zero + stored * unit, target, self);
      },
    };
  }

  /** The code of a target's options, in which a function may give the alignment. */
  private spell(options: object): string {
    return JSON.stringify(options).replace('"align":', this.random.pick(['$&', '$&(s) => ']));
  }

  private addAt(members: Members, key: string): void {
    const nest = (members.fields[key] = this.anyType('base' in members.fields));
    members.addDerived(`${key}At`);
    const options = this.spell({ align: this.rare(2, 4), lazy: this.rare(true) });
    members.declare(key, `At('${key}At', ${options})`, `Field(${nest.code})`);
    members.readers.push((place, self, derived) => {
      self[key] = readTarget(place, place.origin + derived[`${key}At`], nest, self);
    });
  }

  private addSwitch(members: Members, key: string): void {
    const cases = [this.someClass(true), this.someClass(this.random.chance(0.9))];
    members.addDerived(`${key}Tag`);
    members.addDerived(`${key}Size`);
    const choice = `Switch('${key}Tag', { 0: ${cases[0].code}, 1: ${cases[1].code} })`;
    members.declare(key, `Size('${key}Size')`, choice);
    members.fields[key] = {
      code: choice,
      make: (random, classes) => random.pick(cases).make(random, classes),
      read: () => undefined,
      fields: (value) => cases.find(({ code }) => code === value.constructor.name)!.fields!(value),
    };
    members.readers.push((place, self, derived) => {
      self[key] = readWithin(place, derived[`${key}Size`], cases[derived[`${key}Tag`]]);
    });
  }

  protected addMember(members: Members, key: string): void {
    if (this.random.chance(0.15)) this.addAt(members, key);
    else if (this.random.chance(0.1) && this.budget-- > 0) this.addSwitch(members, key);
    else members.add(key, this.anyType('base' in members.fields));
  }

  protected newClass(): Members {
    this.names.push(`C${this.names.length}`);
    return new Members(this.names.at(-1)!);
  }

  someClass(origin = this.random.chance(0.6)): Nest {
    const { random } = this;
    const members = this.newClass();
    if (random.chance(0.7)) members.add('base', U8);
    for (const key of ['a', 'b', 'c'].slice(0, random.int(1, 3))) this.addMember(members, key);
    const placement = random.chance(0.2) ? 'shift' : this.rare('stay');
    return this.finish(members, { origin, placement });
  }

  protected finish(members: Members, options: { origin?: boolean; placement?: string }): Nest {
    const { name, lines, fields, headers, readers } = members;
    this.source.push(`class ${name} {}`, ...lines, `Struct(${JSON.stringify(options)})(${name});`);
    return (members.nest = {
      code: name,
      fields: () => fields,
      make(random, classes) {
        const self = new classes[name]();
        for (const [key, nest] of Object.entries(fields)) self[key] = nest.make(random, classes);
        for (const [key, type] of Object.entries(headers)) self[key] = new classes[type]();
        return self;
      },
      read(place) {
        const [self, derived] = [{}, { start: place.at, parent: place.parent }];
        const inside = { ...place, parent: self };
        if (options.origin) Object.assign(inside, { origin: place.at, homeEnd: place.end });
        for (const read of readers) read(inside, self, derived);
        place.at = inside.at;
        return self;
      },
    });
  }
}
