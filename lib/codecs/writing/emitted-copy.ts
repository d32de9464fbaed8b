import type { WriteProgram } from '../../compile/write-program';
import { copyWith } from './copy';

/** @internal The expression of what lies at a path in a value. */
export function emitPath(value: string, path: readonly string[]): string {
  return value + path.map((name) => `[${JSON.stringify(name)}]`).join('?.');
}

/** @internal The statement that is the twin of `assume`. */
export function assumption(code: WriteProgram, path: readonly string[], value: string): string {
  const { self, frame, model } = code.owner!;
  code.instance!.copied = true;
  const { given } = code.instance!;
  // An array in progress may have a view of the copy, which a change in place would not reach.
  const fresh = `${code.inField ? `${self}!==${given}?${self}:` : ''}${code.constant(model)}.copy(${self})`;
  const copy =
    path.length > 1
      ? `${code.constant(copyWith)}(${self},${code.constant(path)},${value})`
      : `${fresh};${self}[${JSON.stringify(path[0])}]=${value}`;
  const tell = `${code.sharedContext.announce(self!)}if(${frame})${frame}.self=${self}`;
  return `if(${code.watched(path)}){${self}=${copy};${tell}}`;
}
