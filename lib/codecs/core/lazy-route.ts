/**
 * The way to a lazy target, which a second read of the same input finds again: the absolute offset at
 * which it was put off, and the same for the lazy target that it lies in.
 * @internal
 */
export interface Route {
  readonly at: number;
  readonly outer: Route | undefined;
}

/** @internal That of the lazy target that is being read. */
export const reading: { route: Route | undefined } = { route: undefined };
