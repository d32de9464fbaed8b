import type { Program } from '../../compile/program';
import { hidingOf, mappedBytes } from '../../io/hidden';
import type { Shape } from '../core/shape';

/** Those of the classes whose instances a value may be. */
function prototypesIn(shape: Shape): object[] {
  if (shape.kind === 'union') return shape.cases.flatMap(([, each]) => prototypesIn(each));
  if (shape.kind === 'optional') return prototypesIn(shape.inner);
  return shape.kind === 'model' ? [shape.model.type.prototype as object] : [];
}

/**
 * The expression of the hidden bytes among which an instance carries its own tag and leftovers.
 * It looks nothing up unless some instance of its class has any.
 * @internal
 */
export function emitCarried(code: Program, shape: Shape, value: string): string {
  const flags = prototypesIn(shape).map((each) => `${code.constant(hidingOf(each))}.mapped`);
  return `(${flags.join('||') || false}?${code.constant(mappedBytes)}(${value}):undefined)`;
}
