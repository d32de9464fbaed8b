/** What a {@link SharedContext} needs of its program. */
interface Emitter {
  once(expression: string): string;
  defer(choose: () => string): string;
}

/** @internal The one context that all the callbacks of a generated function get. */
export class SharedContext {
  private declared: string | undefined = undefined;
  /** The expressions that each of its members is set to. */
  private readonly settings = new Map<string, Set<string>>();
  private readonly announced = new Set(['undefined']);

  /** `maker` is the expression that makes it. */
  constructor(
    private readonly code: Emitter,
    private readonly maker = 'io.sharedContext()',
  ) {}

  get variable(): string {
    return (this.declared ??= this.code.once(this.maker));
  }

  /** The expression of the context with some members set. */
  with(members: Record<string, string | number | undefined>): string {
    const { variable, settings } = this;
    const steps = Object.entries(members).map(([name, value]) => {
      const values = settings.get(name) ?? new Set();
      settings.set(name, values.add(`${value}`));
      const isSet = (): boolean => values.size === 1 && this.announced.has(`${value}`);
      return this.code.defer(() => (isSet() ? '' : `${variable}.${name}=${value},`));
    });
    return `(${steps.join('')}${variable})`;
  }

  /**
   * The statements that must follow each assignment of a variable. They set the members that never
   * hold anything else, which then need not be set for each callback.
   */
  announce(variable: string): string {
    this.announced.add(variable);
    return this.code.defer(() =>
      [...this.settings]
        .filter(([, values]) => values.size === 1 && values.has(variable))
        .map(([name]) => `${this.variable}.${name}=${variable};`)
        .join(''),
    );
  }
}
