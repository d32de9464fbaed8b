import { Marked } from '../codecs/checks/marked';
import { MagicCoder, SignatureCoder } from '../codecs/checks/magic';
import { SwitchCoder } from '../codecs/containers/switch';
import { Union } from '../codecs/containers/union';
import { Coder, type Wrapper } from '../codecs/core/coder';
import type { Shape } from '../codecs/core/shape';
import { CAPTURES } from '../codecs/core/traits';
import { Leftovers } from '../codecs/layout/leftovers';
import { Padding } from '../codecs/layout/padding';
import type { Field } from '../codecs/model/field';
import { Model } from '../codecs/model/model';
import { BoundAmount } from '../codecs/operands/amount';
import { Callback } from '../codecs/operands/callback';
import { FieldRef, type Operand } from '../codecs/operands/field-ref';
import { OuterRef } from '../codecs/operands/outer-ref';
import { BitsCoder } from '../codecs/values/bits';
import { TellCoder } from '../codecs/values/tell';
import { valueAt } from '../codecs/writing/copy';
import type { Fields } from '../io/frame';
import type { Class } from '../io/types';

/** @internal What a field's coder does that its shape does not tell. */
export interface Survey {
  /** The paths of the counts, sizes and offsets that the writer derives from the field. */
  derives: string[][];
  /** The fields that choose its case. */
  selectors: string[];
  /** Set if the writer ignores the property: a magic, a checksum or a position. */
  computed: boolean;
  /** The models that its values may hold. */
  classes: Class[];
  /** Of the windows that hold the property's value itself. */
  leftovers: Leftovers[];
}

const surveys = new WeakMap<Coder, Survey>();
const unions = new WeakMap<Shape, Union>();

function visit(part: unknown, survey: Survey, certain: boolean): void {
  if (part instanceof BoundAmount && part.derived && isSelfContained(part.derived) && certain)
    survey.derives.push([...part.derived.path]);
  // Gaps and bit fields only look at the amounts that they name.
  if (!(part instanceof Coder) || part instanceof Padding || part instanceof BitsCoder) return;
  if (part instanceof Model) return void survey.classes.push(part.type);
  if (part instanceof Union) {
    unions.set(part.shape, part);
    const selector = selectorOf(part);
    if (selector) survey.selectors.push(selector);
    for (const each of [...part.cases.values(), part.fallback]) visit(each, survey, false);
  } else for (const each of Object.values(part)) visit(each, survey, certain);
}

function leftoversIn(coder: Coder): Leftovers[] {
  if (coder instanceof Union) return coder.all().flatMap(leftoversIn);
  const { inner, shape } = coder as Wrapper;
  if (inner?.shape !== shape && shape.kind !== 'optional') return [];
  return Object.values(coder).flatMap((part) =>
    part instanceof Leftovers ? [part] : part instanceof Coder ? leftoversIn(part) : [],
  );
}

function isComputed(coder: unknown): boolean {
  if ([MagicCoder, SignatureCoder, TellCoder].some((kind) => coder instanceof kind)) return true;
  if (coder instanceof Marked && coder.checksum) return true;
  if (!(coder instanceof Coder)) return false;
  const { inner } = coder as Wrapper;
  return coder.shape.kind === 'constant' || (inner?.shape === coder.shape && isComputed(inner));
}

/** @internal */
export function surveyOf(coder: Coder): Survey {
  let survey = surveys.get(coder);
  if (!survey) {
    const [computed, leftovers] = [isComputed(coder), leftoversIn(coder)];
    survey = { derives: [], selectors: [], computed, classes: [], leftovers };
    visit(coder, survey, true);
    surveys.set(coder, survey);
  }
  return survey;
}

/** @internal The coder behind a union's shape, once its field has been surveyed. */
export function unionOf(shape: Shape): Union {
  return unions.get(shape)!;
}

/** Whether the data of the instance is all that an operand's answer depends on. */
function isSelfContained(operand: Operand): boolean {
  if (!(operand instanceof Callback)) return !(operand instanceof OuterRef);
  return !operand.contextual && !operand.earlier?.some(({ traits }) => traits & CAPTURES);
}

/** @internal The field of the same class that chooses a union's case, if there is one. */
export function selectorOf(union: Union): string | undefined {
  if (!(union instanceof SwitchCoder && union.selector instanceof FieldRef)) return undefined;
  const { path } = union.selector;
  return path.length === 1 && isSelfContained(union.selector) ? path[0] : undefined;
}

/** @internal What a field or a callback gives for an instance, if that needs no context. */
export function evaluate(operand: Operand, self: unknown): { answer: unknown } | undefined {
  if (!isSelfContained(operand)) return undefined;
  if (!(operand instanceof Callback)) return { answer: valueAt(self, operand.path) };
  try {
    return { answer: (operand.callback as (self: unknown) => unknown)(self) };
  } catch {
    // It may rely on a field that is still to be derived. The writer will report a real fault.
    return undefined;
  }
}

/** @internal Whether a field with `@If` is there; undefined if only the bytes can tell. */
export function isPresent({ when }: Field, self: Fields): boolean | undefined {
  const known = evaluate(when!, self);
  return known && !!known.answer;
}
