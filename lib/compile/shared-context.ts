/** What a {@link SharedContext} needs of its program. */
interface Emitter {
  once(expression: string): string;
  defer(choose: () => string): string;
}

/** @internal The one context that all the callbacks of a generated function get. */
export class SharedContext {
  readonly variable: string;
  /** The expressions that each of its members is set to. */
  private readonly settings = new Map<string, Set<string>>();

  constructor(private readonly code: Emitter) {
    this.variable = code.once('io.sharedContext()');
  }

  /** The expression of the context with some members set. Those that stay undefined cost nothing. */
  with(members: Record<string, string | number | undefined>): string {
    const { variable, settings } = this;
    const steps = Object.entries(members).map(([name, value]) => {
      const values = settings.get(name) ?? new Set();
      settings.set(name, values.add(`${value}`));
      const isIdle = (): boolean => value === undefined && values.size === 1;
      return this.code.defer(() => (isIdle() ? '' : `${variable}.${name}=${value},`));
    });
    return `(${steps.join('')}${variable})`;
  }
}
