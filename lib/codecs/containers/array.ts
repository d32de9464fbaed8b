import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import type { Cursor, UserFunction } from '../../io/cursor';
import { hideCount } from '../../io/hidden';
import type { Input } from '../../io/input';
import { checkOptions } from '../../io/options';
import type { Codec, Type } from '../../io/types';
import { type Coder, emitForced, emitStored, Wrapper } from '../core/coder';
import { type Binder, CoderFactory, type Layer, layer } from '../core/factory';
import { force, Lazy } from '../core/lazy';
import { PACKED } from '../core/traits';
import { Callback } from '../operands/callback';
import { bindCount, type Count, COUNT_OPTIONS, type CountOptions } from '../operands/count';
import { derivedBelow, writeOrReserve } from '../writing/derived-field';
import type { Draft } from '../writing/draft';
import type { KeysOf } from '../writing/listing';
import { MovingElements } from './moving-elements';

/** @internal Elements in a row: counted, up to one that matches `until`, or to the window's end. */
export class ArrayCoder extends Wrapper {
  /** The width of an element that is a bit field. If it varies, none starts in the last byte's spare bits. */
  private readonly bitWidth: number = Infinity;
  private readonly moving: MovingElements;

  constructor(
    element: Coder,
    readonly count?: Count,
    readonly until?: Callback,
    keysOf?: KeysOf,
  ) {
    super(element, count, until);
    this.moving = new MovingElements(element, keysOf);
    this.shape = { kind: 'array', element: element.shape };
    if (element.traits & PACKED) this.bitWidth = element.end(0) || NaN;
  }

  read(input: Input): unknown[] {
    const { inner, until } = this;
    const length = this.count?.read(input);
    // Grown as elements arrive, since the count may be a lie.
    const items: unknown[] = [];
    const hides = hideCount();
    const frame = input.enter();
    frame.sharedWindow = input.window;
    const open = length === undefined && !until;
    for (let i = 0; open ? input.spareBits >= this.bitWidth || input.has(1) : i !== length; i++) {
      frame.key = i;
      const start = input.bitPosition;
      let item = input.trace(i, inner);
      if (until) item = force(item);
      if (item instanceof Lazy) item.install(items, i);
      else items.push(item);
      if (input.bitPosition === start) countEmpty(input, open);
      if (until?.ask(input, item)) break;
    }
    input.frame = frame.parent!;
    if (hideCount() !== hides) this.moving.noteRead(input, items);
    return items;
  }

  write(draft: Draft, value: unknown): unknown {
    if (!Array.isArray(value)) draft.refuse('an array', value);
    const { inner, count, until } = this;
    const { length } = value;
    count?.write(draft, length);
    if (until && !length) draft.fail('BAD_VALUE', 'the array is empty, so nothing ends it');
    let written: unknown[] | undefined;
    let hidden = false;
    const derived = derivedBelow(draft.frame);
    const frame = this.moving.enter(draft, value);
    frame.derived = derived;
    for (let i = 0; i < length; i++) {
      frame.key = i;
      frame.tickets = 0;
      const { pos, bitPosition } = draft;
      const item = writeOrReserve(draft, inner, derived?.get(`${i}`) ?? value[i]);
      hidden = draft.pos === pos && Number.isNaN(this.bitWidth);
      if (item !== undefined && frame.watched) (written ??= [...value])[i] = item;
      if (draft.bitPosition === bitPosition && !draft.failures.length)
        countEmpty(draft, !count && !until);
      const last = i === length - 1;
      if (until && !!until.foresee(draft, last, item ?? value[i]) !== last) {
        draft.complain(
          'BAD_VALUE',
          last
            ? 'the last element does not end the array'
            : 'this element would end the array early',
        );
      }
    }
    draft.frame = frame.parent!;
    if (!count && !until) {
      if (hidden || draft.spareBits >= this.bitWidth) {
        draft.fail(
          'BAD_LENGTH',
          "a reader could not tell the last byte's spare bits from elements",
        );
      }
      draft.seal();
    }
    return written;
  }

  override emitRead(code: ReadProgram): string {
    const { inner, count, until } = this;
    const length = count?.emitRead(code);
    code.flush();
    const items = code.let();
    const allocate = code.later();
    const { calls } = code;
    const index = code.let('0');
    const more = length ? `${index}<${length}` : until ? '' : 'p<lim||(io.pos=p,io.has(1))';
    this.moving.emitNote(code, items, index, () =>
      code.block(`for(;${more};${index}++)`, () => {
        const start = code.let('io.base+p');
        this.emitElement(code, () => {
          if (until) code.emit(`${items}[${index}]=${emitForced(code, inner)};`);
          else emitStored(code, inner, items, index);
        });
        this.emitEmptyCheck(code, start);
        code.flush();
        if (until) code.emit(`if(${until.emitAsk(code, `${items}[${index}]`)})break;`);
      }),
    );
    // The count may be a lie, so room is made only for what the bytes at hand could hold.
    const sure = length && code.calls === calls && !code.callees.size;
    allocate(
      `${items}=${sure ? `${length}<=lim-p&&${length}<2**24?new Array(${length}):` : ''}[];`,
    );
    return items;
  }

  override emitWrite(code: WriteProgram, items: string): Written {
    const { inner, count, until } = this;
    code.giveUpIf(`!Array.isArray(${items})${until ? `||!${items}.length` : ''}`);
    const [length, copy] = [code.let(`${items}.length`), code.let()];
    count?.emitWrite(code, length);
    // Room for all at once: if they end the value, the buffer is exact and need not be copied.
    const size = inner.end(0) / 8;
    if (size) code.need(`${length}*${size}`);
    const index = code.let('0');
    let written: Written;
    this.moving.emitCheck(code, items, index, () =>
      code.block(`for(;${index}<${length};${index}++)`, () => {
        const [item, start] = [code.let(`${items}[${index}]`), code.let('io.base+p')];
        this.emitElement(code, () => (written = inner.emitWrite(code, item)));
        if (written) {
          const changed = `${written}!==undefined&&${code.watched()}`;
          code.emit(`if(${changed})(${copy}??=[...${items}])[${index}]=${item}=${written};`);
        }
        this.emitEmptyCheck(code, start);
        const last = `${index}===${length}-1`;
        if (until) code.giveUpIf(`!!${until.emitForesee(code, last, item)}!==(${last})`);
      }),
    );
    if (!count && !until) this.emitSeal(code);
    return written! && copy;
  }

  protected emitElement(_code: Program, emit: () => void): void {
    emit();
  }

  protected emitSeal(code: WriteProgram): void {
    code.seal();
  }

  private emitEmptyCheck(code: Program, start: string): void {
    const { inner, count, until } = this;
    if (inner.end(0) > 0 && inner.end(8) > 8) return;
    code.emit(
      `if(${code.position}===${start})${code.constant(countEmpty)}(io,${!count && !until});`,
    );
  }

  override end(start: number): number {
    const length = this.count?.fixed ?? NaN;
    if (!length) return start + length;
    // Padding may make the first element differ from the others.
    const first = this.inner.end(start);
    const second = this.inner.end(first);
    const step = second - first;
    if (length < 3 || this.inner.end(second) - second === step) return first + (length - 1) * step;
    let end = first;
    for (let i = 1; i < length && end >= 0; i++) end = this.inner.end(end);
    return end;
  }
}

/** Accounts for an element that took no bytes. */
function countEmpty(cursor: Cursor, endless: boolean): void {
  if (endless)
    cursor.fail('LIMIT', 'an element takes no bytes, so the repetition makes no progress');
  if (++cursor.shared.emptyElements > cursor.limits.emptyElements) {
    cursor.exceed('emptyElements', 'the number of elements that take no bytes');
  }
}

/** @internal */
export function arrayCodec<T>(element: Type<T>, options?: CountOptions): Codec<T[]> {
  return new CoderFactory((binder) => {
    checkOptions(options, COUNT_OPTIONS);
    const count = bindCount(binder, options);
    return new ArrayCoder(binder.bind(element), count);
  });
}

/** @internal Counts a value that can be measured, and repeats any other. */
export function countLayer(options: CountOptions): Layer {
  return {
    options,
    wrap: (inner) =>
      inner.measurable
        ? new CoderFactory((binder) => inner.make(binder, options))
        : (arrayCodec(inner, options) as CoderFactory),
  };
}

/** @internal */
export function untilLayer(isLast: UserFunction): Layer {
  const wrap = (inner: Coder, binder: Binder): Coder =>
    new ArrayCoder(inner, undefined, new Callback(binder, isLast, true));
  return layer(wrap, { isLast });
}
