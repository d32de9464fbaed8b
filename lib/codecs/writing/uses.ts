import type { WriteProgram } from '../../compile/write-program';

/** @internal What looks at the nearest instance from here on, in generated code, and so may see a guess. */
export class Uses {
  any = false;
  /** The conditions under which a use so far would have ended differently. */
  private readonly repeats: string[] = [];
  private readonly lookUps: string;

  constructor(private readonly code: WriteProgram) {
    const instance = code.instance!;
    const { onUse } = instance;
    // A callback below may look up at this model, at once or in a check that is still pending.
    const count = 'io.lookUps+io.checks.length';
    const ifAsked = (text: string): string =>
      code.defer(() => (code.contexts + code.calls ? text : '0'));
    this.lookUps = ifAsked(`${count}!==${code.let(ifAsked(count))}`);
    instance.onUse = (repeat) => {
      const ran = code.let('true');
      onUse?.(repeat);
      instance.prepare(`${ran}=false;`);
      this.any = true;
      this.repeats.push(`${ran}&&${repeat ?? true}`);
    };
  }

  /** The condition that one of them would now end differently, with a changed field. */
  wouldDiffer(): string {
    const { code, repeats } = this;
    // In a loop, a use that is emitted later may have run earlier.
    const end = code.inField ? repeats.length : undefined;
    return code.defer(() => [this.lookUps, ...repeats.slice(0, end)].join('||'));
  }
}
