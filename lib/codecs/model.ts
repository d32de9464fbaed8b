import type { BinaryReader } from '../io/binary-reader';
import type { BinaryWriter } from '../io/binary-writer';
import type { Cursor } from '../io/cursor';
import { show } from '../io/errors';
import type { Fields, Frame } from '../io/frame';
import type { Input } from '../io/input';
import type { Output } from '../io/output';
import type { Class } from '../io/types';
import type { Checksum } from './checksum';
import { afterBytes, BOTH_BIT_ORDERS, Coder } from './coder';
import { readByHand, writeByHand } from './custom';
import type { Field } from './field';
import { fastReader, fastWriter, writeFast } from './generated';
import { Lazy } from './lazy';
import { settle } from './settle';
import { creators } from './shadow';
import { isPlainObject, type Shape } from './shape';

/** A class with these two methods marshals itself, and needs no decorators. */
export interface SelfMarshaling {
  /** Fills in this instance from the bytes. */
  readFrom(reader: BinaryReader): void;
  /** Writes this instance, so that `readFrom` gives it back. */
  writeTo(writer: BinaryWriter): void;
}

/** @internal An annotated class. `lib/schema` fills it in. */
export class Model extends Coder {
  readonly shape: Shape = { kind: 'model', model: this };
  readonly name: string;
  readonly fields: Field[] = [];
  /** Checksums that cover fields after their own. */
  readonly lateChecksums: Checksum[] = [];
  readonly validate: ((this: unknown) => unknown) | undefined;
  /** Set if the class has `readFrom` and `writeTo`. */
  readonly manual: boolean;
  le: boolean | undefined = undefined;
  origin = false;
  construct = true;
  /** Set if the model may begin and end inside a byte. */
  packed = false;
  /** The bit orders that its own runs use. */
  bitOrders = 0;
  /** Set if anything needs to know where the model and its fields start. */
  marked = false;
  watches: boolean;
  /** Set if something in it gets a context, and so may look at the instances above. */
  looksUp: boolean;
  jumps = false;
  /** Set if writing a field may correct an earlier one. */
  corrects = false;
  /** The alignment of a C layout; otherwise 1. */
  natural = 1;
  /** The bit offset of its start while `end` runs, from which a C layout's padding counts. */
  measuredFrom = 0;
  /** Set while the fields are being built or measured, which a recursive model must not repeat. */
  busy = true;
  private emptyMaker: Class | undefined = undefined;

  constructor(
    readonly type: Class,
    /** Whether a subclass lays out the same bytes, so that its instances may stand in. */
    readonly isStandIn: (subclass: Class) => boolean,
  ) {
    super();
    const prototype = type.prototype as Fields;
    this.name = type.name;
    this.validate =
      typeof prototype.validate === 'function' ? (prototype.validate as () => unknown) : undefined;
    this.watches = !!this.validate;
    this.manual = this.looksUp = typeof prototype.readFrom === 'function';
    creators.set(prototype, this.create);
  }

  readonly create = (): Fields => new (this.maker())() as Fields;

  /** The class, or with `construct: false`, an empty constructor that has the same prototype. */
  maker(): Class {
    if (this.construct) return this.type;
    const { prototype } = this.type;
    return (this.emptyMaker ??= Object.assign(function () {}, { prototype }) as unknown as Class);
  }

  read(input: Input): unknown {
    if (!this.packed) input.closeBits();
    const fast = input.compiled && fastReader(this);
    if (fast) return fast(input);
    const { le, origin, home, position } = input;
    const self = input.call(this.create) as Fields;
    const frame = this.enter(input, self);
    if (this.manual)
      readByHand(input, (reader) => (self as unknown as SelfMarshaling).readFrom(reader));
    const { fields } = this;
    for (let i = 0; i < fields.length; i++) {
      const field = fields[i];
      begin(input, frame, field.name, i);
      if (field.when && !field.isPresent(input)) continue;
      if (!field.packed) input.startBytes();
      const value = input.trace(field.label, field.coder);
      if (value instanceof Lazy) value.install(self, field.name);
      else if (!field.reserved) self[field.name] = value;
    }
    this.finish(input, frame);
    this.check(input, self, position);
    input.frame = frame.parent!;
    input.le = le;
    input.origin = origin;
    input.home = home;
    return self;
  }

  write(output: Output, value: unknown): unknown {
    if (!this.packed) output.closeBits();
    const shadow = output.plan?.shadows.get(value);
    const usual = output.compiled && !shadow && !output.lenient && !output.plan?.free;
    if (usual && writeFast(output, fastWriter(this), value)) return undefined;
    this.checkClass(output, value);
    const { le, origin, home } = output;
    const frame = this.enter(output, value as Fields);
    frame.watched ||= this.watches;
    const { position } = output;
    const { corrects } = this;
    // It judges what will read back, so it waits for any correction.
    if (!corrects && !output.lenient) this.check(output, value as Fields, position);
    if (this.manual) writeByHand(output, (writer) => (value as SelfMarshaling).writeTo(writer));
    if (corrects) {
      settle(output, frame, () => this.writeFields(output, frame, value as Fields));
    } else this.writeFields(output, frame, value as Fields);
    if ((corrects || frame.self !== value) && !output.lenient)
      this.check(output, frame.self!, position);
    output.frame = frame.parent!;
    output.le = le;
    output.origin = origin;
    output.home = home;
    return frame.self !== value && output.frame.watched ? frame.self : undefined;
  }

  private writeFields(output: Output, frame: Frame, value: Fields): void {
    frame.self = output.plan?.shadows.get(value)?.latest ?? value;
    const { fields } = this;
    for (let i = 0; i < fields.length; i++) {
      const field = fields[i];
      begin(output, frame, field.name, i);
      if (output.lenient) field.writeLeniently(output);
      else field.write(output);
    }
    this.finish(output, frame);
  }

  private enter(cursor: Cursor, self: Fields): Frame {
    const frame = cursor.enter(self);
    cursor.le = this.le ?? cursor.le;
    if (this.marked) frame.marks = [cursor.position];
    if (this.origin) [cursor.origin, cursor.home] = [cursor.position, cursor.window];
    return frame;
  }

  private finish(cursor: Cursor, frame: Frame): void {
    begin(cursor, frame, '', this.fields.length);
    if (!this.packed) cursor.closeBits();
    for (const checksum of this.lateChecksums) checksum.finish(cursor);
    frame.key = undefined;
  }

  private check(cursor: Cursor, self: Fields, start: number): void {
    const isOwn = self.constructor === this.type || !(self instanceof this.type);
    const validate = isOwn ? this.validate : (self as Fields).validate;
    if (typeof validate !== 'function') return;
    let verdict;
    try {
      verdict = validate.call(self);
    } catch (cause) {
      cursor.blame(cause, start);
    }
    if (verdict === false) cursor.fail('ASSERTION', 'validate() returned false', start);
  }

  private checkClass(output: Output, value: unknown): void {
    const { type } = this;
    if (value instanceof type) {
      if (value.constructor === type || this.isStandIn(value.constructor as Class)) return;
      const reason = `${show(value)} would read back as ${type.name}, whose layout differs`;
      output.fail('BAD_VALUE', `${reason}; declare the field with @Switch or @Tagged`);
    }
    if (this.manual || !isPlainObject(value)) output.refuse(`an instance of ${type.name}`, value);
  }

  override end(start: number): number {
    if (this.busy || this.manual || this.bitOrders === BOTH_BIT_ORDERS) return NaN;
    this.busy = true;
    const first = this.packed ? start : afterBytes(start, 0);
    const ownOrigin = this.origin ? first : 0;
    this.measuredFrom = first - ownOrigin;
    const end = this.fields.reduce(
      (at, { coder, when, packed }) => (when ? NaN : coder.end(packed ? at : afterBytes(at, 0))),
      this.measuredFrom,
    );
    this.busy = false;
    return this.packed ? end + ownOrigin : afterBytes(end + ownOrigin, 0);
  }

  override alignment(): number {
    return this.natural;
  }
}

function begin(cursor: Cursor, frame: Frame, name: string, index: number): void {
  frame.key = name;
  frame.bitRuns = 0;
  if (frame.marks) frame.marks[2 * index + 1] = frame.marks[2 * index + 2] = cursor.position;
}
