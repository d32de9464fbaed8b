// What the source of a user's function shows about its arguments. It serves to report a mistake
// early, to spare the writer a copy that nothing would look at, and to find the arrays of instances
// whose numbers the function must see rounded.
import type { Path } from '../../compile/write-program';
import type { UserFunction } from '../../io/cursor';
import { fieldOf, type Shape } from '../core/shape';

/** Text that could reach an argument without naming it, or that stands in for code. */
const OBSCURE = /[^\s -[\]-~]|\b(eval|arguments)\b|code\]/;
const PARAMETERS = /^([\w$]+)\s*=>|^[\w$\s]*\(((?:[\w$\s,]|\{[\w$\s,:]*\})*)\)/;
const BINDING = /([\w$]+)(?:\s*:\s*([\w$]+))?/g;
/** A word, the properties that are taken of it, and whether the last one may be called. */
const CHAIN = /([\w$]+)((?:\??\.[\w$]+)*)(?=([\s)]*(?:\?\.\s*)?(?:[(`]|\/[/*]))?)/g;

/**
 * The chains of properties that a function may take of one argument, as in `['header', 'flags']`.
 * A method ends with `()`. An empty chain stands for any other use.
 * @internal
 */
export function usesOf(callback: UserFunction, index: number): string[][] {
  const source = Object.toString.call(callback);
  const [head, only, list = only] = PARAMETERS.exec(source) ?? [];
  if (!head || OBSCURE.test(source)) return [[]];
  const parameter = list.match(/\{.*?\}|[\w$]+/gs)?.[index] ?? '';
  const words = [...source.slice(head.length).matchAll(CHAIN)];
  return [...parameter.matchAll(BINDING)].flatMap(([, key, name = key]) =>
    words
      .filter(([, word]) => word === name)
      .map(([, , chain, call]) => `${key}${chain}${call === undefined ? '' : '()'}`.split(/\??\./))
      .map((chain) => chain.slice(parameter[0] === '{' ? 0 : 1)),
  );
}

/** @internal As much of a chain as names data. A getter or a method may look at all of its object. */
export function within(shape: Shape | undefined, [name, ...rest]: string[]): Path {
  if (shape?.kind === 'optional') return within(shape.inner, [name, ...rest]);
  if (shape?.kind === 'array' && name === 'length') return [name];
  const field = fieldOf(shape, name);
  return field ? [name, ...within(field, rest)] : [];
}

/** @internal The parts of an argument that a function may look at, given the shape of its values. */
export function sightOf(callback: UserFunction, index: number, shape: Shape | undefined): Path[] {
  return usesOf(callback, index).map((chain) => within(shape, chain));
}

/** @internal The chains that a function may take of its context, and that may lead to an instance. */
export function lookUpsOf(callback: UserFunction, index: number): string[][] {
  const local = /^(index|position|remaining|window|args|peek\(\))$/;
  return usesOf(callback, index).filter(([name]) => !local.test(name));
}

/** @internal Whether a function of `(self, context)` plainly uses one member of its context, and nothing else. */
export function usesOnly(callback: UserFunction, member: string): boolean {
  const uses = usesOf(callback, 1);
  return uses.length > 0 && uses.every(([name]) => name === member) && !usesOf(callback, 0).length;
}
