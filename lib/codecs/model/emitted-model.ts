import type { Level, Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { Instance, WriteProgram, Written } from '../../compile/write-program';
import type { Cursor } from '../../io/cursor';
import type { Class } from '../../io/types';
import { type DerivedPath, MARKS, PACKED } from '../core/traits';
import type { BitEmitter } from '../values/bit-emitter';
import { emitOpenDerived } from '../writing/deriver';
import type { Field } from './field';
import { emitReadByHand, emitWriteByHand } from './frameless';

/** @internal Something that is checked or derived once all the fields of its model are there. */
export interface Finisher {
  readonly field: DerivedPath;
  finish(cursor: Cursor): void;
  /** Whether it has a twin of `finish` for a purpose, such as `READING`. Otherwise its model is left to the coders. */
  emits(purpose: number): boolean;
  /** Whether it may ask where the targets of a field lie. */
  measures?(field: string): boolean;
  /** Set if it may also ask for their offsets. */
  readonly locates?: boolean;
  /** Set if it is a checksum of one target, and of nothing else. */
  readonly onlyTarget?: object;
  emitFinish?(code: Program): void;
}

/** What emitting needs of a `Model`. */
interface Model {
  readonly type: Class;
  readonly prototype: object;
  readonly fields: readonly Field[];
  readonly finishers: readonly Finisher[];
  readonly derivedFields: readonly DerivedPath[];
  readonly inside: number;
  readonly bitEmitter: object | undefined;
  readonly le: boolean | undefined;
  readonly packed: boolean;
  readonly manual: boolean;
  readonly origin: boolean;
  readonly isHome: boolean;
  readonly validate: unknown;
  maker(): Class;
  end(start: number): number;
}

/** @internal */
export function canEmit(model: Model, purpose: number): boolean {
  return (
    !model.manual &&
    !(model.origin && model.packed) &&
    model.finishers.every((it) => it.emits(purpose)) &&
    (!(model.inside & PACKED) ||
      !!(model.bitEmitter as BitEmitter | undefined)?.canFollow(model.fields, model.inside))
  );
}

/** @internal The twin of a model's `read`. */
export function emitModelRead(code: ReadProgram, model: Model): string {
  const self = code.let(`new ${code.constant(model.maker())}()`);
  emitInside(code, model, self, (level) => {
    level.scrap = code.let();
    if (model.isHome) {
      // As for a coder, the window must be a real one.
      code.calls++;
      code.emit(`io.home=io.window;io.keepLayout(':layout',${self},io.origin);`);
    }
    emitFields(code, model, level, (field) => field.emitRead(code, self));
  });
  return self;
}

/** @internal The twin of its `write`. */
export function emitModelWrite(code: WriteProgram, model: Model, value: string): Written {
  const self = code.let(value);
  const isOther = `${self}.constructor!==${code.constant(model.type)}&&${self}.constructor!==Object`;
  code.giveUpIf(`${isOther}&&!${code.constant(model)}.admits(${self})`);
  let instance!: Instance;
  emitInside(code, model, self, (level) => {
    const [sight, values] = [model.validate ? [[]] : [], new Map<string, string>()];
    const { confined } = code;
    instance = {
      given: value,
      sight,
      shown: [],
      values,
      prepare: code.later(),
      confined,
      afterwards: [],
    };
    code.instances.set(level, instance);
    const derivations = emitOpenDerived(code, level, model.derivedFields);
    emitFields(code, model, level, (field) => {
      const derived = derivations?.fields.get(field.name);
      const held = field.reserved
        ? 'undefined'
        : (derived?.value ?? code.let(`${self}[${level.key}]`));
      values.set(field.name, held);
      field.emitWrite(code, held, derived);
    });
    derivations?.close();
    for (const emit of instance.afterwards) emit();
    // A model above may still derive one of the fields that it sees.
    if (model.validate) instance.onUse?.();
  });
  return instance.copied ? code.let(`${self}===${value}?undefined:${self}`) : undefined;
}

/** @internal Whether a model marshals itself, and asks for nothing else. */
export function isPlainManual({ manual, origin, packed, validate, le }: Model): boolean {
  return manual && !origin && !packed && !validate && le === undefined;
}

/** @internal */
export function emitManualRead(code: ReadProgram, model: Model): string {
  const self = code.let();
  code.countLevel();
  const make = `${self}=new ${code.constant(model.maker())}()`;
  return emitReadByHand(code, model, (reader) => `(${make},${self}.readFrom(${reader}),${self})`);
}

/** @internal */
export function emitManualWrite(code: WriteProgram, model: Model, value: string): Written {
  code.countLevel();
  const check = `if(${value}.constructor!==${code.constant(model.type)})${code.giveUp}`;
  return emitWriteByHand(code, model, value, (writer) => `${check};${value}.writeTo(${writer})`);
}

/** Emits `body` inside the model, and then its `validate`. */
function emitInside(code: Program, model: Model, self: string, body: (level: Level) => void): void {
  const { prototype, validate } = model;
  const marks = model.inside & MARKS ? [code.let(code.position)] : undefined;
  const emit = (): void =>
    code.withOrder(model.le, () => code.inside({ model, self, prototype, key: '', marks }, body));
  if (model.origin) {
    const [origin, home] = [code.let('io.origin'), code.let('io.home')];
    code.emit(`io.origin=${code.position};`);
    code.block('try', emit);
    code.emit(`finally{io.origin=${origin};io.home=${home}}`);
  } else emit();
  if (validate) code.refuseIf(`${code.constant(validate)}.call(${self})===false`);
}

function emitFields(
  code: ReadProgram | WriteProgram,
  model: Model,
  level: Level,
  emit: (field: Field) => void,
): void {
  for (const field of model.fields) {
    level.marks?.push(code.let(code.position), code.let(code.position));
    code.field(level, field.name, () => emit(field));
  }
  if (!model.packed) code.field(level, '', () => code.closeBits());
  for (const each of model.finishers)
    code.field(level, each.field.name, () => each.emitFinish!(code));
}
