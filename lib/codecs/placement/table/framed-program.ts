import type { Level } from '../../../compile/program';
import { WriteProgram, type Written } from '../../../compile/write-program';
import { OUT_OF_LINE } from '../../../io/frame';
import type { Coder } from '../../core/coder';
import { LOOKS_UP } from '../../core/traits';
import type { Model } from '../../model/model';
import { canJumpTo } from '../emitted-jump';
import { isMeasured } from '../measured-target';
import { hasOffsets, type Holder } from './callees';
import { TableProgram } from './program';

/**
 * The function of a table that runs inside a pass. It can call the coders for whatever has no offsets,
 * and its callbacks may ask about bytes. Those must therefore be right at once, so it guesses every offset.
 * @internal
 */
export class FramedProgram extends TableProgram {
  private isInLazy = false;
  /** The instances in which a coder is called for an element of an array. */
  private readonly callingForElements = new Set<Level | undefined>();

  override callOut(expression: string, isBlind?: boolean): string {
    if (!this.inField) this.callingForElements.add(this.owner);
    return WriteProgram.prototype.callOut.call(this, expression, isBlind);
  }

  /** A coder would look for the hidden bytes of an element at its new index. */
  override followMoves(moves: string): void {
    if (this.callingForElements.has(this.owner)) this.giveUpIf(moves);
    else super.followMoves(moves);
  }

  override call(part: object, value?: string, isBlind?: boolean): string {
    this.admit(part as Coder);
    return this.guard(() => super.call(part, value, isBlind));
  }

  override calleeOf(model: Model): Holder {
    if (hasOffsets(model)) return super.calleeOf(model);
    this.admit(model);
    return { run: (draft, value) => model.write(draft, value) };
  }

  protected override callFunction(callee: string, value: string): string {
    return this.guard(() => this.callOut(`${callee}.run(io,${value},io.frame.depth,true)`));
  }

  /** In a lazy target, frames would show a coder less of the arrays above than a reader has by then. */
  private admit({ traits }: Coder): void {
    if (this.isInLazy && traits & LOOKS_UP) this.isUsable = false;
  }

  /** Hand-written code may write offsets of its own. */
  private guard(emitCall: () => string): string {
    const waiting = this.let('io.home.after?.length');
    const written = emitCall();
    this.giveUpIf(`io.home.arrangement||io.home.after?.length!==${waiting}`);
    return written;
  }

  protected override newFrame(level: Level, parent: string): string {
    const { collector } = (level.model ?? {}) as Partial<Model>;
    const frame = super.newFrame(level, parent);
    return collector ? `Object.assign(${frame},{contents:new ${this.constant(collector)}})` : frame;
  }

  protected override emitContent(
    target: Coder,
    value: string,
    index: string,
    isLazy: boolean,
  ): Written {
    const { isInLazy, isInWindow } = this;
    const { frame } = this.owner!;
    const [window, checks] = [this.let('io.window'), this.let('io.checks.length')];
    const mayHaveBits = !canJumpTo(target);
    if (isMeasured(this))
      this.callOut(`${this.constant(this.table)}.showTarget(io,${index})`, true);
    const runs = mayHaveBits && this.callOut(`${frame}.bitRuns`, true);
    if (runs) this.emit(`${frame}.bitRuns=${OUT_OF_LINE};`);
    this.emit('io.window=io.home;');
    this.isInLazy ||= isLazy;
    const written = super.emitContent(target, value, index, isLazy);
    this.isInLazy = isInLazy;
    this.emit(`io.window=${window};`);
    if (runs) this.emit(`${frame}.bitRuns=${runs};`);
    // The window would take them for its own, and a later check knows nothing of being lazy.
    if (isInWindow || isLazy) this.giveUpIf(`io.checks.length>${checks}`);
    return written;
  }
}
