import { emitPad, keepUnusual } from '../../compile/filler';
import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { EmitsWrite, Instance, WriteProgram, Written } from '../../compile/write-program';
import type { ByteWindow } from '../../io/cursor';
import { hiddenBytes } from '../../io/hidden';
import type { Input } from '../../io/input';
import { type Coder, Wrapper } from '../core/coder';
import { MAY_POINT_HERE, PACKED } from '../core/traits';
import { emitCarried, isInstance } from '../writing/carried';
import { derivationsOf } from '../writing/emitted-field';
import { checkEnd, OpenWindow } from '../writing/open-window';
import { fillsWindow } from './fills-window';
import { Leftovers } from './leftovers';
import { WindowGuesses } from './window-guesses';

/** Emits `body` in a window that starts here. */
function inWindow<T>(code: Program, body: () => T): T {
  const { windowStart } = code;
  code.windowStart = code.let(code.position);
  code.confined++;
  const result = body();
  code.confined--;
  code.windowStart = windowStart;
  return result;
}

/** Runs a window's own work. Whatever it finishes has said for itself that it looks at the instance. */
function callUnseen(code: WriteProgram, expression: string): void {
  const instance = code.instance ?? ({} as Instance);
  const { onUse } = instance;
  instance.onUse = undefined;
  code.callOut(expression);
  instance.onUse = onUse;
}

/** @internal A value in a window, however its end is told. What it leaves over travels with the instance. */
export abstract class Enclosure extends Wrapper {
  readonly leftovers: Leftovers;
  private tabled: [EmitsWrite | undefined] | undefined = undefined;

  constructor(
    inner: Coder,
    readonly kind: string,
    /** The size if it never varies, else NaN. */
    private readonly fixed: number,
  ) {
    super(inner);
    this.traits &= ~(PACKED | MAY_POINT_HERE);
    this.leftovers = new Leftovers(kind, inner.shape, fixed >= 0);
  }

  protected readWithin(input: Input, size: number): unknown {
    const { end } = input;
    const outer = input.open(size);
    const value = this.inner.read(input);
    this.leave(input, outer, end, value);
    return value;
  }

  leave(input: Input, outer: ByteWindow, end: number, value?: unknown): void {
    this.leftovers.keep(input, value);
    input.window = outer;
    input.setEnd(end);
  }

  protected canEmit(code: Program): boolean {
    const placed = code.inField || fillsWindow(this.inner) || this.isElement(code);
    return placed && !(this.inner.traits & PACKED);
  }

  /** Whether the value is in an array, and something can keep its leftovers: itself, or an instance above. */
  private isElement({ inField, levels, owner }: Program): boolean {
    const { ofInstances, areOfKnownKinds } = this.leftovers;
    if (inField || !levels.length) return false;
    return ofInstances || (!!owner && areOfKnownKinds && !fillsWindow(this.inner));
  }

  protected emitReadWithin(code: ReadProgram, size: string): string {
    const [end, outer] = [code.let('io.end'), code.let()];
    const open = code.later();
    const { calls } = code;
    const value = inWindow(code, () => this.inner.emitRead(code));
    code.flush();
    if (code.calls > calls) {
      open(code.synced(`${outer}=io.open(${size})`));
      const leave = `${code.constant(this)}.leave(io,${outer},${end},${value})`;
      // Only what is left over needs the frames.
      code.block('if(!io.spareBits&&(io.base+p===io.end||io.window.reach>io.base+p))', () =>
        code.emit(code.synced(leave)),
      );
      code.block('else', () => code.callOut(leave));
      return value;
    }
    // No pointer lies inside, so the window is no more than a limit.
    open(`${code.check(size)}${outer}=lim;io.lim=lim=p+${size};io.end=io.base+lim;`);
    if (!fillsWindow(this.inner)) this.emitKeep(code, value);
    code.emit(`io.lim=lim=${outer};io.end=${end};`);
    return value;
  }

  private emitKeep(code: ReadProgram, value: string): void {
    const give = `${code.constant(this.leftovers)}.give(${value},b.subarray(p,p=lim));`;
    if (!code.inField && this.leftovers.ofInstances) return code.emit(`if(p<lim)${give}`);
    const keep = (then?: string): string =>
      keepUnusual(code, this.kind, 'p', 'lim', this.fixed >= 0 ? 0 : -1, then);
    if (!code.inField)
      return code.emit(
        `if(p<lim)if(${this.emitIsInstance(code, value)})${give}else{${keep()}p=lim}`,
      );
    const kept = `${code.constant(hiddenBytes)}.get(${code.owner!.self})?.get(${code.place(this.kind)})`;
    const claim = `${code.constant(this.leftovers)}.claim(${kept},${value},${code.owner!.self});`;
    code.emit(`if(p<lim){${keep(claim)}p=lim}`);
  }

  private emitIsInstance(code: Program, value: string): string {
    return `${code.constant(isInstance)}(${value},${code.constant(this.shape)})`;
  }

  /** What writes the value and all the targets of its offsets, if generated code can do that here. */
  protected get selfContained(): EmitsWrite | undefined {
    const { inner, fixed } = this;
    if (!inner.placer) return inner;
    return (this.tabled ??= [inner.placer.withOwnTable(inner as never, fixed)])[0];
  }

  /** `start` is the variable of the window's first index. */
  protected emitWriteWithin(code: WriteProgram, value: string, start: string): Written {
    const [outer, checks] = [code.let(), code.let()];
    const open = code.later();
    const { seals, calls, contexts } = code;
    const window = new WindowGuesses(code);
    const around = code.window;
    code.window = window;
    const written = inWindow(code, () => (this.selfContained ?? this.inner).emitWrite(code, value));
    code.window = around;
    const viaCoders = code.calls > calls;
    if (viaCoders) callUnseen(code, `${outer}.flush()`);
    code.flush();
    if (code.inField || this.isElement(code)) this.emitPut(code, value, start);
    // A check may peek, and so needs every byte.
    const fields = [...(derivationsOf(code)?.fields.values() ?? [])];
    const unfinished = fields.map((field) => field.isOpenFrom(start)).join('||') || 'false';
    for (const [made, wrong] of window.guesses) {
      open(`${made}=false;`);
      code.giveUpIf(`${made}&&(${unfinished}||(io.pos=${code.here},${wrong}))`);
    }
    if (viaCoders) {
      open(`io.pos=p;${outer}=new ${code.constant(OpenWindow)}(io,${this.fixed});`);
      callUnseen(code, `${outer}.close()`);
    } else {
      if (code.contexts > contexts) {
        open(`${checks}=io.checks.length;`);
        code.emit(`if(io.checks.length>${checks}){`);
        code.giveUpIf(unfinished);
        code.emit(`io.pos=${code.here};${code.constant(checkEnd)}(io,${checks})}`);
      }
      if (code.seals > seals) {
        open(`${outer}=io.sealed;io.sealed=-1;`);
        code.giveUpIf(`io.sealed>=0&&io.sealed!==${code.position}`);
        code.emit(`io.sealed=${outer};`);
      }
    }
    code.seals = seals;
    return written;
  }

  private emitPut(code: WriteProgram, value: string, start: string): void {
    const carried = emitCarried(code, this.shape, value);
    const own = `${carried}?.get(${JSON.stringify(this.leftovers.own)})`;
    const isPlaced = code.inField || !this.leftovers.ofInstances;
    const kept = code.let(isPlaced ? code.kept(this.kind) : own);
    if (code.inField) {
      const { self, key } = code.owner!;
      const choose = `${code.constant(this.leftovers)}.choose(${self},${key},${value},${kept})`;
      code.emit(`if(${kept}||${carried})${kept}=${choose};`);
    } else if (isPlaced)
      code.emit(`if((${kept}||${carried})&&${this.emitIsInstance(code, value)})${kept}=${own};`);
    if (this.fixed >= 0) emitPad(code, code.let(`Math.max(${start}+${this.fixed}-p,0)`), kept);
    else code.block(`if(${kept})`, () => emitPad(code, code.let(`${kept}.length`), kept));
  }
}
