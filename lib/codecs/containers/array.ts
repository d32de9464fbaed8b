import type { Level, Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import type { Cursor, UserFunction } from '../../io/cursor';
import { hideCount } from '../../io/hidden';
import type { Input } from '../../io/input';
import { checkOptions } from '../../io/options';
import type { Codec, Type } from '../../io/types';
import { type Coder, emitForced, emitStored, Wrapper } from '../core/coder';
import { type Binder, CoderFactory, type Layer } from '../core/factory';
import { force, Lazy } from '../core/lazy';
import { PACKED } from '../core/traits';
import { Callback } from '../operands/callback';
import {
  bindCount,
  type Count,
  COUNT_OPTIONS,
  type CountOptions,
  type CountSpec,
  derivable,
} from '../operands/count';
import type { BitEmitter } from '../values/bit-emitter';
import { derivedAt, writeOrReserve } from '../writing/derived-field';
import { derivedBelow } from '../writing/deriver';
import type { Draft } from '../writing/draft';
import { usesCode } from '../writing/generated';
import type { KeysOf } from '../writing/listing';
import type { Ending } from './ending';
import { GrowingArray } from './growing-array';
import { MovingElements } from './moving-elements';

/** @internal With none of `count`, `until` and `ending`, an array runs to its window's end. */
export interface ArrayParts {
  count?: Count;
  until?: Callback;
  ending?: Ending;
  keysOf?: KeysOf;
  /** That of the field, whose property the array may be. */
  binder?: Binder;
}

/** @internal Elements in a row. */
export class ArrayCoder extends Wrapper {
  override readonly structure = 'array';
  /** The width of an element that is a bit field. If it varies, none starts in the last byte's spare bits. */
  private readonly bitWidth: number = Infinity;
  private readonly moving: MovingElements;
  private readonly growing: GrowingArray;
  readonly count: Count | undefined;
  readonly until: Callback | undefined;
  private readonly ending: Ending | undefined;
  /** Set if it runs to its window's end. */
  readonly open: boolean;

  constructor(element: Coder, { count, until, ending, keysOf, binder }: ArrayParts = {}) {
    super(element, count, until, ending);
    [this.count, this.until, this.ending] = [count, until, ending];
    if (until) until.itemShape = element.shape;
    this.open = !count && !until && !ending;
    this.moving = new MovingElements(element, keysOf);
    this.shape = { kind: 'array', element: element.shape };
    const tests = (until?.takesSelf ? until.traits : 0) | (ending?.traits ?? 0);
    this.growing = new GrowingArray(this.shape, element.traits | tests, binder);
    if (element.traits & PACKED) this.bitWidth = element.end(0) || NaN;
  }

  read(input: Input): unknown[] {
    const length = this.count?.read(input);
    // Grown as elements arrive, since the count may be a lie.
    const items: unknown[] = [];
    const hides = hideCount();
    const frame = input.enter();
    frame.sharedWindow = input.window;
    const restore = this.growing.startReading(input, items);
    try {
      this.readElements(input, items, length);
    } finally {
      restore?.();
    }
    input.frame = frame.parent!;
    if (hideCount() !== hides) this.moving.noteRead(input, items);
    return items;
  }

  private readElements(input: Input, items: unknown[], length: number | undefined): void {
    const { inner, until, ending, open } = this;
    const { frame } = input;
    for (let i = 0; open ? this.hasRoom(input) : i !== length; i++) {
      frame.key = i;
      if (ending && !ending.goesOn(input)) return;
      const start = input.bitPosition;
      let item = input.trace(i, inner);
      if (until) item = force(item);
      if (input.bitPosition === start) countEmpty(input, open);
      // The test sees the earlier elements only, as it does on write.
      const last = until?.ask(input, item);
      if (item instanceof Lazy) item.install(items, i);
      else items.push(item);
      if (last) return;
    }
  }

  private hasRoom(input: Input): boolean {
    const { endBit } = input.window;
    if (endBit !== undefined && this.traits & PACKED) return input.bitPosition < endBit;
    return input.spareBits >= this.bitWidth || input.has(1);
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
    this.growing.startWriting(frame, value);
    const atBorder = this.ending?.startWriting(draft);
    for (
      let i = until || atBorder || derived ? 0 : this.writePlain(draft, value);
      i < length;
      i++
    ) {
      frame.key = i;
      frame.tickets = 0;
      atBorder?.(true);
      const { pos, bitPosition } = draft;
      const item = writeOrReserve(draft, inner, (derived && derivedAt(frame, `${i}`)) ?? value[i]);
      hidden = draft.pos === pos && Number.isNaN(this.bitWidth);
      if (item !== undefined && frame.watched) {
        (frame.items = written ??= [...value])[i] = item;
        if (frame.earlier) frame.earlier.items = written;
      }
      if (draft.bitPosition === bitPosition && !draft.failures.length) countEmpty(draft, this.open);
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
    if (atBorder) {
      [frame.key, frame.tickets] = [length, 0];
      atBorder(false);
    }
    frame.earlier?.show(length);
    draft.frame = frame.parent!;
    const { window } = draft;
    if (this.open && window.endBit !== undefined && this.traits & PACKED)
      window.endBit = Math.min(window.endBit, draft.bitPosition);
    else if (this.open) {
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

  /** Without generated code, writes the first elements that are plain records. Returns how many. */
  private writePlain(draft: Draft, items: unknown[]): number {
    const write = this.inner.standIns?.write;
    // To give up takes as long as twenty records do.
    if (!write || items.length <= 20 || (usesCode(draft) && this.inner.fastWrite)) return 0;
    let i = 0;
    try {
      if (!draft.sought && draft.frame.depth < draft.limits.depth)
        for (; i < items.length; i++) write(draft, items[i], 0, false);
    } catch {
      // The coder meets the same trouble, and names it or mends it.
    }
    return i;
  }

  override emitRead(code: ReadProgram): string {
    const { inner, count, until } = this;
    this.bits?.emitBeforeCount(code, count);
    const length = count?.emitRead(code);
    code.flush();
    const items = code.let();
    const allocate = code.later();
    const { calls } = code;
    const index = code.let('0');
    const more = length ? `${index}<${length}` : this.open ? 'p<lim||(io.pos=p,io.has(1))' : '';
    this.moving.emitNote(code, items, { key: index, items }, () =>
      this.emitLoop(code, index, length, more, () => {
        this.ending?.emitBreak(code);
        const start = code.let('io.base+p');
        const { passed } = code;
        let item = '';
        this.emitElement(code, () => {
          if (until) item = emitForced(code, inner);
          else emitStored(code, inner, items, index);
        });
        if (code.passed === passed) this.emitEmptyCheck(code, start);
        if (!until) return;
        code.flush();
        const last = code.let(until.emitAsk(code, item));
        code.emit(`${items}[${index}]=${item};if(${last})break;`);
      }),
    );
    // The count may be a lie, so room is made only for what the bytes at hand could hold.
    const share = this.growing.emitReading(code, items);
    const sure = length && !share && code.calls === calls && !code.callees.size;
    allocate(
      `${items}=${sure ? `${length}<=lim-p&&${length}<2**24?new Array(${length}):` : ''}[];${share}`,
    );
    return items;
  }

  override emitWrite(code: WriteProgram, items: string): Written {
    const { inner, count, until } = this;
    code.giveUpIf(`!Array.isArray(${items})${until ? `||!${items}.length` : ''}`);
    const [length, copy] = [code.let(`${items}.length`), code.let()];
    this.bits?.emitBeforeCount(code, count);
    count?.emitWrite(code, length);
    // Room for all at once: if they end the value, the buffer is exact and need not be copied.
    const size = inner.traits & PACKED ? 0 : inner.end(0) / 8;
    if (size) code.need(`${length}*${size}`);
    const index = code.let('0');
    let written: Written;
    const emitOne = ({ items: shown, earlier }: Pick<Level, 'items' | 'earlier'>): void => {
      if (earlier) code.emit(`${earlier}.index=${index};`);
      const [item, start] = [code.let(`${items}[${index}]`), code.let('io.base+p')];
      const { passed } = code;
      this.emitElement(code, () => (written = inner.emitWrite(code, item)));
      if (written) {
        code.block(`if(${written}!==undefined&&${code.watched()})`, () => {
          code.emit(`(${shown}=${copy}??=[...${items}])[${index}]=${item}=${written};`);
          code.emit(code.sharedContext.announce(shown!));
          if (earlier) code.emit(`${earlier}.items=${copy};`);
        });
      }
      if (code.passed === passed) this.emitEmptyCheck(code, start);
      this.ending?.emitAfterElement(code, start);
      const last = `${index}===${length}-1`;
      if (until) code.giveUpIf(`!!${until.emitForesee(code, last, item)}!==(${last})`);
    };
    this.growing.emitWriting(code, items, (level) =>
      this.moving.emitCheck(code, items, { ...level, key: index, ending: this.ending }, () => {
        const [counted, more] = [until ? undefined : length, `${index}<${length}`];
        const loop = (): void => this.emitLoop(code, index, counted, more, () => emitOne(level));
        if (size) code.covered(loop);
        else if (this.bits || code.levels.filter(({ self }) => !self).length > 1) loop();
        else
          code.block(`while(${more})`, () => {
            // Room is made ahead, since a loop in which the buffer has ever grown stays a third slower.
            code.need('(lim>>5)');
            code.block('do', () => emitOne(level));
            code.emit(`while(++${more}&&p+(lim>>5)<=lim);`);
          });
        if (level.earlier) code.emit(`${level.earlier}.index=${length};`);
        this.ending?.emitEnd(code);
      }),
    );
    if (this.open && code.loose) code.giveUpIf(`${code.loose.spare}>=${this.bitWidth}`);
    if (this.open) this.emitSeal(code);
    return written! && copy;
  }

  /** Defined if its elements are bits that generated code can follow. */
  private get bits(): BitEmitter | undefined {
    return this.inner.traits & PACKED ? (this.bitEmitter as BitEmitter) : undefined;
  }

  override isLooseBits(): boolean {
    return (
      !this.ending && !!(this.bitEmitter as BitEmitter | undefined)?.isRow(this.inner, this.count)
    );
  }

  private emitLoop(
    code: ReadProgram | WriteProgram,
    index: string,
    length: string | undefined,
    more: string,
    emitOne: () => void,
  ): void {
    const { bits } = this;
    if (bits) bits.emitLoop(code, this, { index, length, more }, emitOne);
    else code.block(`for(;${more};${index}++)`, emitOne);
  }

  protected emitElement(_code: Program, emit: () => void): void {
    emit();
  }

  protected emitSeal(code: WriteProgram): void {
    code.seal();
  }

  private emitEmptyCheck(code: Program, start: string): void {
    const { inner, open } = this;
    if (inner.traits & PACKED || (inner.end(0) > 0 && inner.end(8) > 8)) return;
    code.emit(`if(${code.position}===${start})${code.constant(countEmpty)}(io,${open});`);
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
    return bindArray(binder, element, derivable(options));
  });
}

function bindArray(binder: Binder, element: Type, options: CountSpec): Coder {
  const count = bindCount(binder, options);
  return new ArrayCoder(
    inArray(binder, () => binder.bind(element)),
    { count, binder },
  );
}

/** @internal Counts a value that can be measured, and repeats any other. */
export function countLayer(options: CountSpec): Layer {
  return {
    options,
    wrap: (inner) =>
      new CoderFactory((binder) =>
        inner.measurable ? inner.make(binder, options) : bindArray(binder, inner, options),
      ),
  };
}

/** @internal Repeats a value until something ends the array. */
export function endedLayer(
  bind: (binder: Binder, element: Coder) => ArrayParts,
  options: object,
): Layer {
  const make = (binder: Binder, inner: CoderFactory): Coder =>
    inArray(binder, () => {
      const element = inner.make(binder);
      return new ArrayCoder(element, { ...bind(binder, element), binder });
    });
  return { options, wrap: (inner) => new CoderFactory((binder) => make(binder, inner)) };
}

/** @internal */
export function untilLayer(isLast: UserFunction): Layer {
  return endedLayer((binder) => ({ until: new Callback(binder, isLast, true) }), { isLast });
}

/** Binds what runs for each element, and so may look at the earlier ones. */
function inArray<T>(binder: Binder, bind: () => T): T {
  binder.arrays++;
  const result = bind();
  binder.arrays--;
  return result;
}
