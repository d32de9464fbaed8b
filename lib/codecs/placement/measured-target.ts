// Generated code keeps no `Contents`. It can still tell a checksum where the one target of a field lies.
import type { Level, Program } from '../../compile/program';
import { emitPresence } from '../checks/correction';
import type { Coder, Wrapper } from '../core/coder';
import type { Model } from '../model/model';

/** @internal What a coder says of itself, if all that it holds is one target, in which no offsets lie. */
export interface SoleTarget {
  /** Whether generated code reads that by itself, and not only writes it. */
  readonly isReadInline: boolean;
}

/** @internal The expressions of some bytes, and of two indexes in them. */
export type EmittedBytes = [bytes: string, start: string, end: string];

/** By field, the condition that its target has been come by, and the bytes of that. */
const noted = /* @__PURE__ */ new WeakMap<Level, Map<string, [string, EmittedBytes]>>();

/** @internal Undefined unless a field of a model is such a coder, under those that only pass its value on. */
export function soleTargetOf({ fields }: Model, name: string): SoleTarget | undefined {
  let coder = fields.find((it) => it.name === name)?.coder as Coder & {
    soleTarget?: SoleTarget;
    passesOn?: boolean;
  };
  while (coder?.passesOn) coder = (coder as Wrapper).inner;
  return coder?.soleTarget;
}

/** @internal Whether anything in the nearest class may ask where the targets of the current field lie. */
export function isMeasured({ owner, fieldName }: Program): boolean {
  return (owner!.model as Model).finishers.some((it) => it.measures?.(fieldName));
}

/** @internal Notes the bytes of the current field's target, if anything may ask for them. */
export function emitNoteBytes(code: Program, bytes: EmittedBytes): void {
  if (!code.inField || !isMeasured(code)) return;
  const level = code.owner!;
  if (!noted.has(level)) noted.set(level, new Map());
  noted.get(level)!.set(code.fieldName, [emitPresence(code), bytes]);
}

/** @internal The variables of those of a field, or where it has had no target, of its bytes in sequence from a mark. */
export function emitBytesOf(code: Program, name: string, mark: number): EmittedBytes {
  const { marks } = code.owner!;
  const [isThere, target] = noted.get(code.owner!)?.get(name) ?? [];
  const inSequence = ['b', `${marks![mark]}-io.base`, `${marks![mark + 1]}-io.base`];
  // Its coder has been left to follow the offset.
  if (!target) code.giveUpIf('true');
  return inSequence.map((it, i) => code.let(`${isThere}?${target?.[i]}:${it}`)) as EmittedBytes;
}
