import { isInSight, type Path, type WriteProgram } from '../../compile/write-program';

/** @internal What looks at the nearest instance from here on, in generated code, and so may see a guess. */
export class Uses {
  any = false;
  /** For each use so far, the condition under which it would have ended differently, and what it saw. */
  private readonly repeats: [string, Path[]][] = [];
  private readonly lookUps: string;

  constructor(private readonly code: WriteProgram) {
    const instance = code.instance!;
    const { onUse } = instance;
    // A callback below may look up at this model, at once or in a check that is still pending.
    const count = 'io.lookUps+io.checks.length';
    const ifAsked = (text: string): string =>
      code.defer(() => (code.contexts + code.calls ? text : '0'));
    this.lookUps = ifAsked(`${count}!==${code.let(ifAsked(count))}`);
    instance.onUse = (repeat, sight = [[]]) => {
      const ran = code.let('true');
      onUse?.(repeat, sight);
      instance.prepare(`${ran}=false;`);
      this.any = true;
      this.repeats.push([`${ran}&&${repeat ?? true}`, sight]);
    };
  }

  /** The condition that one of them would now end differently, with a changed field. */
  wouldDiffer(path: Path): string {
    const { code, repeats } = this;
    // In a loop, a use that is emitted later may have run earlier.
    const end = code.inField ? repeats.length : undefined;
    const concerned = (): string[] =>
      repeats.slice(0, end).flatMap(([repeat, sight]) => (isInSight(sight, path) ? repeat : []));
    return code.defer(() => [this.lookUps, ...concerned()].join('||'));
  }
}
