import type { Level } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import type { Input } from '../../io/input';
import type { Binder } from '../core/factory';
import type { Shape } from '../core/shape';
import { LOOKS, LOOKS_UP } from '../core/traits';
import type { Field } from '../model/field';
import { copyOf } from '../writing/copy';
import type { DraftFrame } from '../writing/draft-frame';
import { EarlierElements } from '../writing/earlier-elements';

function holds(outer: Shape, array: Shape): boolean {
  if (outer.kind === 'optional') return holds(outer.inner, array);
  return outer.kind === 'union' ? outer.cases.some(([, it]) => holds(it, array)) : outer === array;
}

/** @internal Lets the callbacks in an array's elements see the earlier ones, in both directions. */
export class GrowingArray {
  private known: string | undefined = undefined;

  /** `traits` are those of all that runs for each element. */
  constructor(
    private readonly shape: Shape,
    private readonly traits: number,
    private readonly binder?: Binder,
  ) {}

  /** The property that holds the array itself, if a callback may look at it; else empty. */
  private get property(): string {
    if (this.known !== undefined) return this.known;
    const { model, name } = this.binder ?? {};
    const fields = (model as { fields?: Field[] } | undefined)?.fields;
    const field = fields?.find((each) => each.name === name && !each.reserved);
    const seen = field && this.traits & (LOOKS | LOOKS_UP) && holds(field.coder.shape, this.shape);
    return (this.known = seen ? name! : '');
  }

  /** Called in the array's frame. Returns what to run afterwards, come what may. */
  startReading({ frame, uncounted }: Input, items: unknown[]): (() => void) | undefined {
    const { property } = this;
    const { self } = frame.owner;
    frame.items = items;
    if (!property || !self) return undefined;
    // A pointer's target may be lazy, and then its accessor must outlast a failure.
    const before = uncounted >= 0 && Object.getOwnPropertyDescriptor(self, property);
    if (!before || !before.get) return void (self[property] = items);
    Reflect.defineProperty(self, property, { value: items, writable: true });
    return () => Reflect.defineProperty(self, property, before);
  }

  startWriting(frame: DraftFrame, items: unknown[]): void {
    frame.items = items;
    frame.watched ||= !!(this.traits & LOOKS_UP);
    if (this.property) frame.earlier = new EarlierElements({ copy: copyOf }, this.property, items);
  }

  /** The statement that gives the array to its property, if that is wanted. */
  emitReading(code: ReadProgram, items: string): string {
    const { property } = this;
    return property && `${code.owner!.self}[${JSON.stringify(property)}]=${items};`;
  }

  /** Emits the loop, which gets what to add to its level. */
  emitWriting(
    code: WriteProgram,
    items: string,
    loop: (level: Pick<Level, 'items' | 'earlier'>) => void,
  ): void {
    const name = this.property && JSON.stringify(this.property);
    const given = [code.constant(code.owner?.model), name, items];
    const earlier = name && code.let(`new ${code.constant(EarlierElements)}(${given})`);
    const start = code.later();
    const { overviews } = code;
    loop({ items: code.let(items), earlier });
    if (this.traits & LOOKS_UP && code.overviews > overviews) start('watched=true;');
    if (earlier) code.emit(`${earlier}.show(${items}.length);`);
  }
}
