let forbidden = false;
let count = 0;

/** @internal Whether the platform has refused to run generated code. */
export function isForbidden(): boolean {
  return forbidden;
}

/** @internal Runs source with its constants `k`. A platform may forbid that at any time. */
export function evaluate(source: string, constants: unknown[]): unknown {
  try {
    // An engine shares one body between equal sources, which would then be tuned to no model.
    if (!forbidden) return new Function('k', `${source}//${count++}`)(constants);
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof RangeError) throw error;
    forbidden = true;
  }
  return undefined;
}
