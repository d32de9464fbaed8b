import { isPlainObject, leavesOf, type Shape } from '../core/shape';

/** @internal Remembers an answer that goes by how a value fits a union's cases, for all values that fit alike. */
export class ByKind<T> {
  private readonly ofInstances = new WeakMap<object, T>();
  private readonly ofPrimitives = new Map<unknown, T>();
  private readonly constants: unknown[];

  constructor(
    union: Shape,
    private readonly compute: (value: unknown) => T,
  ) {
    this.constants = leavesOf(union).flatMap((it) => (it.kind === 'constant' ? [it.value] : []));
  }

  get(value: unknown): T {
    if (typeof value !== 'object' || !value) {
      const index = this.constants.findIndex((constant) => Object.is(constant, value));
      return this.recall(
        this.ofPrimitives,
        index < 0 ? value === null || typeof value : index,
        value,
      );
    }
    // These fit by what they hold.
    if (Array.isArray(value) || isPlainObject(value)) return this.compute(value);
    return this.recall(this.ofInstances, Object.getPrototypeOf(value) as object, value);
  }

  private recall<K>(
    known: Pick<Map<K, T>, 'get'> & { set(key: K, answer: T): void },
    kind: K,
    value: unknown,
  ): T {
    let answer = known.get(kind);
    if (!answer) known.set(kind, (answer = this.compute(value)));
    return answer;
  }
}
