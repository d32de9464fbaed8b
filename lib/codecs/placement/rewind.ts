// A lazy target may be read after edits, but its bytes go by the fields as the file has them. So those
// get their old values back while it is read. A copy would not do, since an instance may have been captured.
import type { Path } from '../../compile/write-program';
import type { Fields, Frame } from '../../io/frame';
import { hiddenBytes } from '../../io/hidden';
import type { Input } from '../../io/input';
import { DELAYS } from '../core/traits';
import type { Field } from '../model/field';
import type { Model } from '../model/model';
import { copyWith, valueAt } from '../writing/copy';

/** @internal What takes a rewind back, the last step first. */
export type Steps = (() => unknown)[];

/** Classes that hold each other have ever more paths, so only so many levels are followed. */
const DEEPEST = 3;

/** @internal The paths of a field, and of those in it if it is an instance. To look at a lazy target would read it. */
export function pathsIn({ name, coder, traits, reserved }: Field, depth = 0): Path[] {
  if (!name || reserved || traits & DELAYS) return [];
  const shape = coder.shape.kind === 'optional' ? coder.shape.inner : coder.shape;
  const fields = shape.kind === 'model' && depth < DEEPEST ? (shape.model as Model).fields : [];
  const inner = fields.flatMap((it) => pathsIn(it, depth + 1));
  return [[], ...inner].map((path) => [name, ...path]);
}

/** @internal What lies at some paths in a frame's instance. */
export function valuesAt({ self }: Frame, paths: readonly Path[]): unknown[] {
  return paths.map((path) => valueAt(self, path));
}

/** @internal Gives a frame's instance those values again. */
export function rewind(frame: Frame, paths: readonly Path[], values: unknown[], back: Steps): void {
  for (let i = 0; i < values.length; i++) {
    const now = valueAt(frame.self, paths[i]);
    if (!Object.is(now, values[i])) back.unshift(replace(frame, paths[i], now, values[i]));
  }
}

function replace(frame: Frame, path: Path, now: unknown, old: unknown): () => unknown {
  const self = frame.self!;
  const [holder, name] = [valueAt(self, path.slice(0, -1)) as Fields, path.at(-1)!];
  const isHeld = Object(holder) === holder && Object.hasOwn(holder, name);
  if (isHeld && Reflect.set(holder, name, old)) return () => (holder[name] = now);
  // It is frozen, or a setter's business. What the target hides must reach the real instance.
  if (!hiddenBytes.has(self)) hiddenBytes.set(self, new Map());
  frame.self = copyWith(self, path, old);
  return () => (frame.self = self);
}

const pathsByModel = /* @__PURE__ */ new WeakMap<Model, Path[]>();
const byFrame = /* @__PURE__ */ new WeakMap<Frame, Ancestor>();

/** @internal An instance above the holders of lazy targets. It is noted once, when it is complete. */
export class Ancestor {
  private readonly paths: Path[];
  private readonly outer: Ancestor | undefined;
  private values: unknown[] | undefined = undefined;
  /** The index of `note` among the checks that wait for the end of the read. */
  private ticket = -1;

  private constructor(private readonly frame: Frame) {
    const model = frame.model as Model;
    if (!pathsByModel.has(model))
      pathsByModel.set(
        model,
        model.fields.flatMap((it) => pathsIn(it)),
      );
    this.paths = pathsByModel.get(model)!;
    this.outer = Ancestor.of(frame);
    byFrame.set(frame, this);
  }

  private static of({ owner }: Frame): Ancestor | undefined {
    const frame = owner.parent?.owner;
    return frame?.self && (byFrame.get(frame) ?? new Ancestor(frame));
  }

  /** The one above the instance that is being read. */
  static above({ frame, shared }: Input): Ancestor | undefined {
    const first = Ancestor.of(frame);
    const checks = (shared.checks ??= []);
    // A read that fails takes its checks back.
    for (let it = first; it && !it.values && checks[it.ticket] !== it.note; it = it.outer)
      it.ticket = checks.push(it.note) - 1;
    return first;
  }

  private readonly note = (): void => {
    this.values = valuesAt(this.frame, this.paths);
  };

  /** Rewinds one, and those above it. */
  static rewind(first: Ancestor | undefined, back: Steps): void {
    for (let it = first; it; it = it.outer)
      if (it.values) rewind(it.frame, it.paths, it.values, back);
  }
}
