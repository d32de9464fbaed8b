/** @internal A pointer's target that has not been read yet. */
export class Lazy {
  constructor(readonly load: () => unknown) {}

  /** Makes a property that reads the target on first access, and is an ordinary one after that. */
  install(holder: object, key: string | number): void {
    const { load } = this;
    let held: { value: unknown } | undefined;
    const hold = (value: unknown): unknown => {
      held = { value };
      // A frozen holder keeps the accessor, which then answers from `held`.
      Reflect.defineProperty(holder, key, { value, writable: true });
      return value;
    };
    const get = (): unknown => (held ? held.value : hold(force(load())));
    Object.defineProperty(holder, key, { get, set: hold, enumerable: true, configurable: true });
  }
}

/** @internal The value itself, for whatever must look at it now. */
export function force(value: unknown): unknown {
  return value instanceof Lazy ? force(value.load()) : value;
}
