import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import { COUNTED, LiveWindow } from '../../io/context';
import type { UserFunction } from '../../io/cursor';
import type { Fields } from '../../io/frame';
import type { Input } from '../../io/input';
import { badArgument } from '../../io/options';
import { Coder } from '../core/coder';
import { unlisted } from '../core/compare';
import { CoderFactory, type Layers } from '../core/factory';
import { keepText, keptText } from '../core/hidden-text';
import { type Shape, UNKNOWN } from '../core/shape';
import { CAPTURES, PACKED } from '../core/traits';
import { Callback } from '../operands/callback';
import { suppose } from '../operands/suppose';
import { BIT_EMITTER } from '../values/bit-emitter';
import { copyQuickly } from '../writing/copier';
import { assume, putUnlisted } from '../writing/copy';
import type { Draft } from '../writing/draft';
import { assumption } from '../writing/emitted-copy';
import { Field, type FieldMaker } from './field';

const REMAINING = 'remaining';

/** No bytes. A run of bits goes on around it. */
class Nothing extends Coder {
  readonly shape: Shape = UNKNOWN;
  override traits = PACKED | CAPTURES;
  override bitEmitter = BIT_EMITTER;

  read(): void {}

  write(): void {}

  override isPlainBits(): boolean {
    return true;
  }

  override end(start: number): number {
    return start;
  }
}

/** An object may be the parent, so a comparison of two passes' results must not go through it. */
function unlist(copy: object, name: string, value: unknown): void {
  const isListed = Object.prototype.propertyIsEnumerable.call(copy, name);
  if (typeof value === 'object' && isListed) putUnlisted(copy, name, value);
}

/** A window that is captured is not listed, but later fields may count their offsets in it. */
function keepSameWindows(left: Fields, right: Fields, listed: number): boolean {
  const names = Object.getOwnPropertyNames(left);
  if (names.length === listed) return true;
  return names.every((key) => {
    const value = Object.prototype.propertyIsEnumerable.call(left, key) ? undefined : left[key];
    const other = value instanceof LiveWindow && (right[key] as LiveWindow | undefined);
    return other === false || (other?.start === value.start && other?.size === value.size);
  });
}

/** A property that holds what a function gives at its place, and is no part of the data. */
class CapturedField extends Field {
  constructor(
    name: string,
    private readonly source: Callback,
  ) {
    super(name, new Nothing(), true);
    this.include(source);
    unlisted.agree = keepSameWindows;
  }

  override read(input: Input, self: Fields): void {
    const value = this.source.ask(input);
    putUnlisted(self, this.name, value);
    LiveWindow.settle(value);
    if (!this.source.counted) return;
    keepText(input, REMAINING, input.remainingFrom(input.position));
  }

  /** It supposes that as many bytes remain as did before. */
  override write(draft: Draft): void {
    const { frame } = draft;
    const kept = keptText(draft, REMAINING);
    const held = frame.self![this.name];
    const before = draft.position - draft.windowStart;
    const left = held instanceof LiveWindow ? Math.max(held.size - before, 0) : undefined;
    const value = suppose(this.source, draft, kept ? +kept : left, held);
    if (Object.is(value, held)) return;
    assume(frame, [this.name], value);
    unlist(frame.self!, this.name, value);
  }

  override emitRead(code: ReadProgram, self: string): void {
    const measured = this.source.contextual && `${code.context}.measured`;
    if (measured) code.emit(`${measured}=0;`);
    const value = code.let(this.source.emitAsk(code));
    code.emit(`${code.constant(putUnlisted)}(${self},${code.owner!.key},${value});`);
    if (!measured) return;
    code.giveUpIf(`${measured}&${COUNTED}`);
    code.emit(`${code.constant(LiveWindow.settle)}(${value});`);
  }

  override emitWrite(code: WriteProgram): void {
    const { self, key } = code.owner!;
    const value = this.source.emitForesee(code);
    copyQuickly(code);
    code.block(`if(${code.watched()}&&!Object.is(${value},${self}[${key}]))`, () => {
      code.emit(assumption(code, [this.name], value));
      code.emit(`${code.constant(unlist)}(${self},${key},${value});`);
    });
  }
}

/** @internal */
export function captureLayers(source: UserFunction): Layers {
  const value = new CoderFactory(() => new Nothing());
  const when: FieldMaker = (binder) => {
    // A class may give the last two to all of its fields.
    const others = Object.keys(binder.declared.get(binder.name)!).filter(
      (slot) => !/^(value|when|checksum|natural)$/.test(slot),
    );
    if (others.length) badArgument('@Capture takes no bytes, so it stands alone');
    return new CapturedField(binder.name, new Callback(binder, source));
  };
  return { value, when };
}
