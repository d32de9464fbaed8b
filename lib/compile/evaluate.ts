let forbidden = false;

/** @internal Whether the platform has refused to run generated code. */
export function isForbidden(): boolean {
  return forbidden;
}

/** @internal Runs source with its constants `k`. A platform may forbid that at any time. */
export function evaluate(source: string, constants: unknown[]): unknown {
  try {
    if (!forbidden) return new Function('k', source)(constants);
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof RangeError) throw error;
    forbidden = true;
  }
  return undefined;
}
