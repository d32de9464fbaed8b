import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import type { Contents } from '../../io/contents';
import type { Cursor } from '../../io/cursor';
import { show } from '../../io/errors';
import type { Fields, Frame } from '../../io/frame';
import { hiddenBytes } from '../../io/hidden';
import type { Input } from '../../io/input';
import type { Class } from '../../io/types';
import { afterBytes, Coder, READING, TABLE, WRITING } from '../core/coder';
import type { Binder, Layers } from '../core/factory';
import { isPlainObject, type Shape } from '../core/shape';
import {
  ASKS_UP,
  BIT_ORDERS,
  CAPTURES,
  type DerivedPath,
  JUMPS,
  LOOKS,
  LOOKS_UP,
  MARKS,
  MAY_POINT,
  MAY_POINT_HERE,
  OVERLAYS,
  PACKED,
  POOLED,
} from '../core/traits';
import { copyOf, creators } from '../writing/copy';
import type { BitEmitter } from '../values/bit-emitter';
import type { DerivedFields } from '../writing/derived-field';
import { derivedBelow, type Deriver, openDerived } from '../writing/deriver';
import type { Draft } from '../writing/draft';
import type { DraftFrame } from '../writing/draft-frame';
import { usesCode, writeGenerated } from '../writing/generated';
import { readByHand, writeByHand } from './by-hand';
import {
  canEmit,
  emitManualRead,
  emitManualWrite,
  emitModelRead,
  emitModelWrite,
  type Finisher,
  isPlainManual,
} from './emitted-model';
import type { Field } from './field';
import { findRuns, type ScalarRun, standIns } from './scalar-run';
import { writeField } from './write-field';

/** @internal What a class's options add to its fields. */
export interface ClassLayout {
  everyField?: Layers;
  /** Binds the bytes that follow the last field, if there are any. */
  tail?(binder: Binder): Coder | undefined;
}

type Method = (this: unknown, argument?: unknown) => unknown;

/** @internal `configure` brings the shortcuts along, so that only the bundles which need them have them. */
export const shortcuts: { of?(model: Model): Pick<ScalarRun, 'write'> | null } = {};

/** @internal An annotated class, or one that marshals itself. `lib/schema` fills it in. */
export class Model extends Coder {
  readonly shape: Shape = { kind: 'model', model: this };
  readonly name: string;
  /** That of its values, and what errors call one. */
  readonly prototype: object;
  readonly expected: string;
  readonly fields: Field[] = [];
  readonly finishers: Finisher[] = [];
  declared: ReadonlyMap<string, Layers> = new Map();
  /** Set if the class has `readFrom` and `writeTo`. */
  readonly manual: boolean;
  le: boolean | undefined = undefined;
  origin = false;
  /** Set if it is an origin, and something in it may have offsets. */
  isHome = false;
  placement: string | undefined = undefined;
  /** Set if something asks where its fields' targets lie. */
  collector: (new () => Contents) | undefined = undefined;
  /** The `Deriver`, if generated code may have to write an instance again although it derives no field. */
  declare deriver?: object;
  construct = true;
  /** How generated code copies an instance. */
  copy = copyOf;
  /** The class as the user has it, which may be a wrapper around `type`. */
  constructedBy: Class | undefined = undefined;
  /** The alignment of a C layout; otherwise 1. */
  natural = 1;
  /** The bit offset of its start while `end` runs, from which a C layout's padding counts. */
  measuredFrom = 0;
  /** Set while the fields are being built or measured, which a recursive model must not repeat. */
  busy = true;
  /** The traits of its fields. Those that concern the fields around it are its own too. */
  inside = 0;
  /** The fields that later ones derive, in the order of their places. */
  derivedFields: DerivedPath[] = [];
  private runs: (ScalarRun | undefined)[] = [];
  /** Set if that is all there is to the model, which then needs no frame. */
  onlyRun: ScalarRun | undefined = undefined;
  /** Its `Shortcut`, or null, once one has been looked for. */
  declare shortcut?: object | null;
  readonly validate: Method | undefined;
  private emptyMaker: Class | undefined = undefined;

  constructor(
    readonly type: Class,
    /** Whether a subclass lays out the same bytes, so that its instances may stand in. */
    readonly isStandIn: (subclass: Class) => boolean,
  ) {
    super();
    const prototype = (this.prototype = type.prototype as Fields);
    this.name = type.name;
    this.expected = `an instance of ${type.name}`;
    if (typeof prototype.validate === 'function') this.validate = prototype.validate as Method;
    this.manual = typeof prototype.readFrom === 'function';
    // Until it is complete, a field that holds the model itself must expect anything.
    this.traits = LOOKS_UP;
    creators.set(prototype, this.create);
  }

  /** Called once all the fields are there. */
  complete(): void {
    const { fields } = this;
    const own = this.manual ? LOOKS_UP : this.validate ? LOOKS : 0;
    this.inside = fields.reduce((traits, field) => traits | field.traits, own);
    const passed =
      JUMPS | OVERLAYS | LOOKS_UP | ASKS_UP | CAPTURES | POOLED | (this.packed ? BIT_ORDERS : 0);
    const points = this.inside & (MAY_POINT | MAY_POINT_HERE);
    this.traits = (this.traits & PACKED) | (this.inside & passed);
    this.traits |= this.origin && points ? MAY_POINT_HERE : points;
    for (const field of fields) this.bringAlong(field);
    this.isHome = this.origin && !!(this.placer ?? this.inside & (JUMPS | LOOKS_UP));
    if (!this.origin) this.grid = Math.max(1, ...fields.map(({ grid }) => grid));
    this.derive(fields.flatMap(({ derives }) => derives));
    this.busy = false;
  }

  /** Adds fields whose values follow from later ones. */
  derive(paths: DerivedPath[]): void {
    const byName = new Map([...this.derivedFields, ...paths].map((it) => [it.name, it]));
    const place = ({ path }: DerivedPath): number =>
      this.fields.findIndex(({ name }) => name === path[0]);
    this.derivedFields = [...byName.values()].sort((a, b) => place(a) - place(b));
    const [first] = (this.runs = findRuns(this.fields, this.derivedFields));
    this.onlyRun = first?.count === this.fields.length && !this.validate ? first : undefined;
    this.standIns =
      this.onlyRun &&
      standIns(this.onlyRun, this.prototype.constructor as Class, this.create, this.le);
  }

  /** Whether the model may begin and end inside a byte. */
  get packed(): boolean {
    return !!(this.traits & PACKED);
  }

  readonly create = (): Fields => new (this.maker())() as Fields;

  /** The class, or with `construct: false`, an empty constructor that has the same prototype. */
  maker(): Class {
    if (this.construct) return this.constructedBy ?? this.type;
    const { prototype } = this;
    return (this.emptyMaker ??= Object.assign(function () {}, { prototype }) as unknown as Class);
  }

  read(input: Input): unknown {
    if (!this.packed) input.closeBits();
    const fast = input.compiled && this.fastRead;
    if (fast) return fast(input, undefined, input.frame.depth, false);
    const self = input.call(this.create) as Fields;
    const fits = input.frame.depth < input.limits.depth;
    if (!(fits && this.onlyRun?.read(input, self, this.le ?? input.le)))
      this.readFields(input, self);
    return self;
  }

  private readFields(input: Input, self: Fields): void {
    const { le, origin, home, position } = input;
    const { fields, runs } = this;
    const frame = this.enter(input, self);
    if (this.manual) readByHand(input, (reader) => (self.readFrom as Method)(reader));
    for (let i = 0; i < fields.length; i++) {
      if (runs[i]?.read(input, self, input.le)) {
        i += runs[i]!.count - 1;
        continue;
      }
      begin(input, frame, fields[i].name, i);
      fields[i].read(input, self);
    }
    this.finish(input, frame);
    if (!this.isValid(input, self, position)) input.fail('ASSERTION', INVALID, position);
    input.frame = frame.parent!;
    input.le = le;
    input.origin = origin;
    input.home = home;
  }

  write(draft: Draft, value: unknown): unknown {
    if (!this.packed) draft.closeBits();
    const derived = derivedBelow(draft.frame);
    const fast = usesCode(draft) && !derived && !draft.sought && this.fastWrite;
    if (!fast) return this.interpret(draft, value, derived);
    return writeGenerated(draft, fast, value, () => this.interpret(draft, value));
  }

  /** `derived` holds the fields in it that the models above derive. */
  private interpret(draft: Draft, value: unknown, derived?: DerivedFields): unknown {
    if ((value as object | undefined)?.constructor !== this.prototype.constructor || derived)
      this.checkClass(draft, value);
    else if (!draft.sought && draft.frame.depth < draft.limits.depth) {
      const quick = this.onlyRun ?? shortcuts.of?.(this);
      if (quick?.write(draft, value as Fields, this.le ?? draft.le)) return undefined;
    }
    return this.writeFields(draft, value, derived);
  }

  private writeFields(draft: Draft, value: unknown, derived?: DerivedFields): unknown {
    const { le, origin, home, position } = draft;
    const { fields } = this;
    const frame = this.enter(draft, value as Fields) as DraftFrame;
    if (this.origin) draft.arrange(this);
    frame.watched ||= !!(this.inside & (LOOKS | LOOKS_UP));
    const own = openDerived(draft, frame, this.derivedFields, derived);
    if (this.manual) writeByHand(draft, (writer) => ((value as Fields).writeTo as Method)(writer));
    for (let i = 0; i < fields.length; i++) {
      const run = derived || draft.sought ? undefined : this.runs[i];
      if (run?.write(draft, frame.self!, draft.le)) {
        i += run.count - 1;
        continue;
      }
      begin(draft, frame, fields[i].name, i);
      frame.tickets = 0;
      writeField(draft, fields[i], this.derivedFields);
    }
    this.finish(draft, frame);
    if (own.length) (own[0].target.deriver as Deriver).close(draft, this, own, position);
    else this.vet(draft, position);
    draft.frame = frame.parent!;
    draft.le = le;
    draft.origin = origin;
    draft.home = home;
    return frame.self !== value && draft.frame.watched ? frame.self : undefined;
  }

  /** Validates the instance that has been written from `start`. */
  vet(draft: Draft, start: number): void {
    if (!this.validate && !(draft.frame.self!.validate as unknown)) return;
    try {
      if (!this.isValid(draft, draft.frame.reveal()!, start))
        draft.fail('ASSERTION', INVALID, start);
    } catch (error) {
      draft.defer(error);
    }
  }

  private enter(cursor: Cursor, self: Fields): Frame {
    const frame = cursor.enter(self);
    frame.model = this;
    cursor.le = this.le ?? cursor.le;
    if (this.inside & MARKS) frame.marks = [cursor.position];
    if (this.collector) frame.contents = new this.collector();
    if (this.origin) cursor.origin = cursor.position;
    if (this.isHome) {
      cursor.home = cursor.window;
      cursor.keepLayout(':layout', self);
    }
    return frame;
  }

  private finish(cursor: Cursor, frame: Frame): void {
    begin(cursor, frame, '', this.fields.length);
    if (!this.packed) cursor.closeBits();
    for (const finisher of this.finishers) finisher.finish(cursor);
    frame.key = undefined;
  }

  private isValid(cursor: Cursor, self: Fields, start: number): boolean {
    const isOwn = self.constructor === this.type || !(self instanceof this.type);
    const validate = isOwn ? this.validate : (self as Fields).validate;
    try {
      return typeof validate !== 'function' || validate.call(self) !== false;
    } catch (cause) {
      cursor.blame(cause, start);
    }
  }

  private checkClass(draft: Draft, value: unknown): void {
    const { type } = this;
    if (value instanceof type) {
      if (value.constructor === type || this.isStandIn(value.constructor as Class)) return;
      const reason = `${show(value)} would read back as ${type.name}, whose layout differs`;
      draft.fail('BAD_VALUE', `${reason}; declare the field with @Switch or @Tagged`);
    }
    if (this.manual || !isPlainObject(value)) draft.refuse(this.expected, value);
  }

  /** Whether generated code can write an instance of a subclass. */
  admits(self: Fields): boolean {
    // What that class's own code has hidden must be where this one's finds it.
    hiddenBytes.get(self);
    const isAlike = self instanceof this.type && (self as Fields).validate === this.validate;
    return isAlike && this.isStandIn(self.constructor as Class);
  }

  override isCompilable(purpose: number): boolean {
    return !this.packed && !(this.isHome && purpose === WRITING) && canEmit(this, purpose);
  }

  override isPlainBits(): boolean {
    return (
      this.packed &&
      !!(this.bitEmitter as BitEmitter | undefined)?.isPlain(this) &&
      canEmit(this, WRITING)
    );
  }

  override emitRead(code: ReadProgram): string {
    if (isPlainManual(this)) return emitManualRead(code, this);
    if (!this.isCompilable(READING) && !this.isPlainBits()) return super.emitRead(code);
    const inline = this.packed || code.hasRoomFor(this);
    return inline ? emitModelRead(code, this) : code.callModel(code.constant(code.calleeOf(this)));
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    if (isPlainManual(this)) return emitManualWrite(code, this, value);
    if (!this.isCompilable(code.origin ? TABLE : WRITING) && !this.isPlainBits())
      return super.emitWrite(code, value);
    const inline = this.packed || code.hasRoomFor(this);
    return inline
      ? emitModelWrite(code, this, value)
      : code.callModel(code.constant(code.calleeOf(this)), value);
  }

  override end(start: number): number {
    if (this.busy || this.manual || (this.inside & BIT_ORDERS) === BIT_ORDERS) return NaN;
    this.busy = true;
    const first = this.packed ? start : afterBytes(start, 0);
    const ownOrigin = this.origin ? first : 0;
    this.measuredFrom = first - ownOrigin;
    const end = this.fields.reduce((at, field) => field.end(at), this.measuredFrom);
    this.busy = false;
    return this.packed ? end + ownOrigin : afterBytes(end + ownOrigin, 0);
  }

  override alignment(): number {
    return this.natural;
  }
}

const INVALID = 'validate() returned false';

function begin(cursor: Cursor, frame: Frame, name: string, index: number): void {
  frame.key = name;
  frame.bitRuns = 0;
  if (frame.marks) frame.marks[2 * index + 1] = frame.marks[2 * index + 2] = cursor.position;
}
