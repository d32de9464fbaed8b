// Ranking every case of a union for each value is slow. Most cases rank the same for all values of
// one kind, so generated code has a sample ranked beforehand, and only tests for its kind.
import type { Program } from '../../compile/program';
import { leavesOf, type Shape } from '../core/shape';
import { PlainModel } from '../model/plain';

/** @internal The values of one case, among which the union makes no difference. */
export interface ValueKind {
  readonly sample: unknown;
  /** Set for the objects of a struct, which may rank differently by what they hold. */
  readonly isStruct?: boolean;
  /** The condition that a value is one. `classOf` gives the variable of its constructor. */
  emitTest(code: Program, value: string, classOf: () => string): string;
}

const PRIMITIVES: Record<string, unknown> = { number: 0, bigint: 0n, boolean: false, string: '' };

function instancesLike(sample: object): ValueKind {
  return {
    sample,
    emitTest: (code, _, classOf) => `${classOf()}===${code.constant(sample.constructor)}`,
  };
}

/** A key that holds undefined does not rule another struct out, so the sample has that where it can. */
function objectsOf(model: PlainModel): ValueKind {
  const entries = model.fields
    .filter(({ reserved }) => !reserved)
    .map(({ name, when, coder }) => {
      const mayLack =
        when || /constant|optional|union|converted|custom|unknown/.test(coder.shape.kind);
      return [name, mayLack ? undefined : true];
    });
  return {
    sample: Object.fromEntries(entries),
    isStruct: true,
    emitTest: (code, value) => model.emitFits(code, value),
  };
}

/** @internal The kinds of a case's values. One is undefined if such values may rank differently. */
export function kindsOf(shape: Shape, union: Shape): (ValueKind | undefined)[] {
  const all = leavesOf(union);
  return leavesOf(shape).map((leaf) => kindOf(leaf, all));
}

function kindOf(shape: Shape, all: Shape[]): ValueKind | undefined {
  const count = (kinds: RegExp): number => all.filter(({ kind }) => kinds.test(kind)).length;
  if (shape.kind === 'constant') {
    const sample = shape.value;
    return { sample, emitTest: (code, value) => `Object.is(${value},${code.constant(sample)})` };
  }
  switch (shape.kind) {
    case 'model':
      if (shape.model instanceof PlainModel) return objectsOf(shape.model);
      return instancesLike(Object.create(shape.model.type.prototype));
    case 'bytes':
      return instancesLike(new Uint8Array());
    case 'typedArray':
      return instancesLike(new shape.type(new ArrayBuffer(0), 0, 0));
    case 'map':
      return instancesLike(new Map());
    case 'date':
      return instancesLike(new Date(0));
    case 'array':
      // An array ranks as its first element does.
      return count(/array|converted|custom|unknown/) > 1 ? undefined : instancesLike([]);
  }
  const isShared = all.some((it) => it.kind === 'constant' && typeof it.value === shape.kind);
  if (isShared || !(shape.kind in PRIMITIVES)) return undefined;
  return {
    sample: PRIMITIVES[shape.kind],
    emitTest: (_, value) => `typeof ${value}==='${shape.kind}'`,
  };
}
