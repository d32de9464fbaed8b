import type { Program } from '../../compile/program';
import { ReadProgram } from '../../compile/read-program';
import type { Cursor } from '../../io/cursor';
import type { Fields, Frame, Key } from '../../io/frame';
import { Input } from '../../io/input';
import { ArrayCoder } from '../containers/array';
import { type Coder, Wrapper } from '../core/coder';
import type { Binder } from '../core/factory';
import { Lazy } from '../core/lazy';
import { LazyResult } from '../core/lazy-value';
import { CAPTURES, type DerivedPath, LOOKS, LOOKS_UP } from '../core/traits';
import type { Finisher } from '../model/emitted-model';
import type { Field } from '../model/field';
import type { Model } from '../model/model';
import { PoolCoder } from './pool';
import type { Load } from './put-off';

/** The pointers into a named pool whose targets are read with no function of a user's. */
const plainPointers = /* @__PURE__ */ new WeakSet<Coder>();

function elementOf(coder: Coder): Coder {
  return coder instanceof ArrayCoder ? coder.inner : coder;
}

function isPlain(coder: Coder): boolean {
  return !(coder instanceof Wrapper) && /number|bigint|string|bytes|model/.test(coder.shape.kind);
}

function isPlainPool(coder: Coder): boolean {
  return coder instanceof PoolCoder && isPlain(coder.inner);
}

/** Lies in a property or an array in place of a target, until its model's last field has been read. */
class Placeholder extends Lazy {
  private readonly frame: Frame;
  private readonly key: Key;
  private readonly le: boolean;
  private holder: Fields | undefined = undefined;
  private result: unknown = undefined;

  constructor(
    input: Input,
    private readonly read: Load,
  ) {
    super();
    this.frame = input.frame;
    this.key = input.frame.key;
    this.le = input.le;
  }

  install(holder: Fields, key: string | number): void {
    (this.holder = holder)[key] = this;
  }

  /** An error waits for the top-level value, as that of any other target in a pool does. */
  replace(cursor: Input): void {
    const [holder, key] = [this.holder!, this.key!];
    cursor.le = this.le;
    (cursor.frame = this.frame).key = key;
    try {
      holder[key] = this.result = this.read(cursor);
    } catch (error) {
      const failed = new LazyResult(() => {
        throw (cursor.shared.failure = error);
      });
      failed.install(holder, key);
      (cursor.shared.owed ??= []).push(() => failed.resolve());
    }
  }

  load(): unknown {
    return this.result;
  }

  resolve(): unknown {
    return this.result;
  }
}

/**
 * The targets of one field that lie in a pool of its own class. Where nothing can look at them before
 * the class's end, they need no accessors, which take many times as long as a target does.
 * @internal
 */
export class Placeholders implements Finisher {
  readonly field: DerivedPath;
  private readonly model: Model;
  /** Where a frame keeps them. */
  private readonly index: number;
  private isUnseen: boolean | undefined = undefined;

  constructor(
    { name, model }: Binder,
    private readonly pointer: Coder,
    target: Coder,
  ) {
    if (isPlain(target)) plainPointers.add(pointer);
    this.field = { path: [name], name, direct: true };
    this.model = model as Model;
    this.index = this.model.finishers.push(this) - 1;
  }

  /** Nothing that may run a user's code, which would get the instance, must follow the field. */
  private get areUsed(): boolean {
    if (this.isUnseen !== undefined) return this.isUnseen;
    const { fields, inside, prototype } = this.model;
    const from = fields.findIndex(({ name }) => name === this.field.name);
    const isInert = ({ name, coder, scalar }: Field): boolean =>
      !(name in prototype) &&
      (!!scalar || plainPointers.has(elementOf(coder)) || isPlainPool(coder));
    const { coder, isNamed } = fields[from];
    const isSeen = isNamed || !!(inside & (LOOKS | LOOKS_UP | CAPTURES));
    const isOwn = elementOf(coder) === this.pointer;
    return (this.isUnseen = isOwn && !isSeen && fields.slice(from).every(isInert));
  }

  /** Undefined if the target needs an accessor after all. */
  add(input: Input, load: Load): Lazy | undefined {
    if (input.tracer || !this.areUsed) return undefined;
    const placeholder = new Placeholder(input, load);
    const all = ((input.frame.owner.unfinished ??= [])[this.index] ??= []) as Placeholder[];
    all.push(placeholder);
    return placeholder;
  }

  finish(input: Cursor): void {
    const all = input.frame.unfinished?.[this.index] as Placeholder[] | undefined;
    if (!all || !(input instanceof Input)) return;
    const cursor = input.fork();
    cursor.uncounted = -1;
    for (const placeholder of all) placeholder.replace(cursor);
  }

  emits(): boolean {
    return true;
  }

  emitFinish(code: Program): void {
    if (code instanceof ReadProgram && this.areUsed)
      code.callOut(`${code.constant(this)}.finish(io)`);
  }
}
