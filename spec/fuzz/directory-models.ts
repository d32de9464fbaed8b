import { addSum, EXTRAS, LEAVES, TOP_EXTRAS } from './extra-fields';
import {
  listOf,
  type Members,
  type Nest,
  Nester,
  type Place,
  readTarget,
  take,
  TEXT,
  U8,
  U16,
} from './origin-models';
import type { Random } from './random';

// Nests whose offsets lie in headers and trailers or are computed.

const SIGNATURE = 'ab';

/** The start of the last trailer that fits: the signature, an offset, and bytes behind their count. */
function search({ bytes, end }: Place): number {
  let at = end;
  do at = bytes.lastIndexOf(SIGNATURE, at - 1);
  while (at > 0 && !(at + 5 + bytes[at + 4] <= end));
  return at;
}

export class DirectoryNester extends Nester {
  private top: Members | undefined = undefined;
  /** The classes whose fields are being chosen, and how deep in links a value is being made. */
  private readonly unfinished: Members[] = [];
  private depth = 0;
  /** Set once that has a field that goes by the end. */
  private hasTrailer = false;
  /** The rarer kinds of field that this nest has. Each may take it off some fast path. */
  private readonly extras = this.random.list(2, () => this.random.pick(EXTRAS));

  protected override newClass(): Members {
    const members = super.newClass();
    this.top ??= members;
    this.unfinished.push(members);
    return members;
  }

  protected override leaf(): Nest {
    return this.random.chance(0.2) ? this.random.pick(LEAVES) : TEXT;
  }

  protected override addMember(members: Members, key: string): void {
    const { random } = this;
    const isTop = members === this.top;
    const kinds = [super.addMember, this.addHeader, this.addComputedAt, this.addBitOffset];
    if (isTop && !this.hasTrailer)
      kinds.push(this.addTrailer, this.addSearched, this.addGiven, this.addRest);
    if (random.chance(0.5)) kinds.push(this.addOneOf);
    if (!isTop) kinds.push(this.addLink, this.addLink);
    if (random.chance(0.2)) random.pick(this.extras)(members, `${key}Before`);
    random.pick(kinds).call(this, members, key);
    if (random.chance(0.3)) random.pick(this.extras)(members, `${key}After`);
  }

  protected override finish(members: Members, options: object): Nest {
    const { random } = this;
    if (members === this.top && random.chance(0.2)) random.pick(TOP_EXTRAS)(members, 'whole');
    this.unfinished.splice(this.unfinished.indexOf(members), 1);
    return super.finish(members, options);
  }

  /** The first alternative is the byte 4, which is also a likely offset at the start of the second. */
  private addOneOf(members: Members, key: string): void {
    const marked = this.newClass();
    marked.declare('magic', 'Magic(4)', 'U8');
    marked.readers.push((place) => take(place, 1));
    const other = this.newClass();
    other.add('a', this.anyType(false));
    const cases = [marked, other].map((it) => this.finish(it, {}));
    members.add(key, {
      code: `codec.oneOf(${cases.map(({ code }) => code)})`,
      make: (random, classes) => random.pick(cases).make(random, classes),
      read: (place) => cases[+(place.bytes[place.at] !== 4)].read(place),
      fields: (value) => cases.find(({ code }) => code === value.constructor.name)!.fields!(value),
    });
  }

  /** An offset to an instance of its own class or of one around it, or a list of those in sequence. */
  private addLink(members: Members, key: string): void {
    const linked = this.random.pick(this.unfinished.filter((it) => it !== this.top));
    const node: Nest = {
      code: `() => ${linked.name}`,
      fields: (value) => linked.nest.fields!(value),
      make: (random, classes) => linked.nest.make(random, classes),
      read: (place) => linked.nest.read(place),
    };
    const some = (random: Random, classes) => {
      const value = this.depth++ < 2 && random.chance(0.6) ? node.make(random, classes) : null;
      this.depth--;
      return value;
    };
    if (this.random.chance(0.4))
      return members.add(key, {
        ...listOf(node),
        make: (random, classes) => random.list(2, () => some(random, classes)).filter(Boolean),
      });
    members.add(key, {
      ...node,
      code: `codec.pointer(codec.u16, ${node.code}, { nullable: true })`,
      make: some,
      read(place) {
        const stored = U16.read(place);
        return stored ? readTarget(place, place.origin + stored, node) : null;
      },
    });
  }

  /** Adds the target of an offset. `find` gives its distance from the origin. */
  private addTarget(members: Members, key: string, at: string, find: (self, derived) => number) {
    const nest = (members.fields[key] = this.anyType('base' in members.fields));
    members.declare(key, at, `Field(${nest.code})`);
    members.readers.push((place, self, derived) => {
      self[key] = readTarget(place, place.origin + find(self, derived), nest, self);
    });
  }

  private atField(path: string, more = ''): string {
    const options = { align: this.rare(2, 4), lazy: this.rare(true), last: this.rare(true) };
    return `At('${path}', { ${more}...${JSON.stringify(options)} })`;
  }

  /** Adds a class that holds the offset of a target. `locate` gives its start, unless it is in sequence. */
  private addDirectory(
    members: Members,
    key: string,
    header: Members,
    at?: [decorator: string, locate: (place: Place) => number],
  ): void {
    let offset = NaN;
    header.readers.push((_, __, derived) => (offset = derived.at));
    const nest = this.finish(header, {});
    const name = `${key}Header`;
    members.declare(name, ...(at ? [at[0]] : []), `Field(${nest.code})`);
    const isEdited = Object.keys(header.fields).length > 0;
    if (isEdited) members.fields[name] = nest;
    else members.headers[name] = nest.code;
    members.readers.push((place, self, derived) => {
      const found = nest.read(at ? { ...place, at: at[1](place) } : place);
      if (isEdited || Object.keys(found).length) self[name] = found;
      derived[name] = offset;
    });
    this.addTarget(members, key, this.atField(`${name}.at`), (_, derived) => derived[name]);
  }

  private addHeader(members: Members, key: string): void {
    const header = this.newClass();
    header.addDerived('at');
    if (this.random.chance(0.3)) addSum(header, 'sum');
    if (this.random.chance(0.2)) header.add('flags', U8);
    this.addDirectory(members, key, header);
  }

  private addTrailer(members: Members, key: string): void {
    const trailer = this.newClass();
    const hasSum = this.random.chance(0.3);
    const size = hasSum ? 3 : 2;
    this.hasTrailer = true;
    trailer.addDerived('at');
    if (hasSum) addSum(trailer, 'sum');
    this.addDirectory(members, key, trailer, [`At(-${size})`, ({ end }) => end - size]);
  }

  private addSearched(members: Members, key: string): void {
    const trailer = this.newClass();
    this.hasTrailer = true;
    trailer.declare('magic', `Magic('${SIGNATURE}')`, 'Length(2)', 'Str');
    trailer.readers.push((place) => take(place, 2));
    trailer.addDerived('at');
    // A comment may look like another trailer.
    const texts = ['', 'c', 'cc', 'ab', 'abcd', 'ab\x01\x00\x00'];
    trailer.add('comment', {
      code: 'codec.str({ prefix: 8 })',
      make: (random) => random.pick(texts),
      read: (place) => place.bytes.toString('latin1', take(place, U8.read(place)), place.at),
    });
    this.addDirectory(members, key, trailer, [`At({ search: '${SIGNATURE}' })`, search]);
  }

  /** A target that takes the rest of the bytes. */
  private addRest(members: Members, key: string): void {
    this.hasTrailer = true;
    members.addDerived(`${key}At`);
    members.declare(key, this.atField(`${key}At`), 'Rest', 'Str');
    members.fields[key] = TEXT;
    members.readers.push((place, self, derived) => {
      const at = derived[`${key}At`];
      self[key] = place.bytes.toString('latin1', take({ ...place, at }, place.end - at));
    });
  }

  private addGiven(members: Members, key: string): void {
    const at = this.random.pick([12, 40, 90]) + 7 * key.charCodeAt(0) - 679;
    if ('base' in members.fields && this.random.chance(0.5))
      this.addTarget(members, key, `At((it) => ${at} + it.base)`, (self) => at + self.base);
    else this.addTarget(members, key, `At(${at})`, () => at);
  }

  /** The offset is a virtual field, or is scaled. */
  private addComputedAt(members: Members, key: string): void {
    const [stored, virtual] = [`${key}At`, `${key}Virtual`];
    const isVirtual = this.random.chance(0.5);
    members.addDerived(stored, ...(isVirtual ? [`Derive((it) => it.${virtual})`] : []));
    if (isVirtual) members.declare(virtual, `Virtual((it) => it.${stored})`);
    const unit = this.rare(2) ?? 1;
    const includes = this.random.pick(['0', '1', '(it) => it.base ?? 0', '() => -1']);
    const amountOf = (self) => (includes.includes('base') ? (self.base ?? 0) : +includes.slice(-2));
    const at = this.atField(isVirtual ? virtual : stored, `unit: ${unit}, includes: ${includes}, `);
    this.addTarget(members, key, at, (self, derived) => derived[stored] * unit - amountOf(self));
  }

  private addBitOffset(members: Members, key: string): void {
    members.declare(`${key}High`, 'Derive(() => 5)', 'Bits(4)');
    members.declare(`${key}At`, 'Bits(12)');
    members.readers.push((place, _, derived) => {
      derived[key] = place.bytes.readUInt16BE(take(place, 2)) & 0xfff;
    });
    this.addTarget(members, key, this.atField(`${key}At`), (_, derived) => derived[key]);
  }
}
