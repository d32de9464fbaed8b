import type { Call } from '../expression/syntax';
import { fail } from '../problem';
import { byteList, byteLiteral, present } from '../translate/code';
import { convert } from '../translate/conversions';
import { translate } from '../translate/expression';
import { camelCase } from '../translate/names';
import type { Scope, Site } from '../translate/scope';
import type { Callbacks } from './callbacks';
import { call, options } from './text';

/** Kaitai Struct evaluates a processor's arguments once it has read the stored bytes. */
function afterStoredBytes(callbacks: Callbacks): Partial<Site> {
  const { size, terminator, padRight } = callbacks.member;
  const position = (scope: Scope): string => {
    if (terminator || padRight !== undefined) {
      scope.fail('_io.pos is not supported in process together with terminator or pad-right');
    }
    return `${scope.context}.position + ${callbacks.fixed(size) ?? 'context.remaining'}`;
  };
  return { ...callbacks.perElement, position };
}

export function processor(callbacks: Callbacks, { path, args, at }: Call): string {
  const { module } = callbacks;
  const name = path.join('.');
  const takes = name === 'zlib' ? 0 : /^(xor|rol|ror)$/.test(name) ? 1 : args.length;
  if (args.length !== takes) fail(at, `${name} takes ${takes ? 'one argument' : 'no arguments'}`);
  if (name === 'zlib') return module.nodeLibrary('zlib');
  const [helper, body] = meaningOf(callbacks, { path, args, at });
  return call(module.helper(helper), callbacks.typedArrow(afterStoredBytes(callbacks), body));
}

function meaningOf(
  callbacks: Callbacks,
  { path, args }: Call,
): ['xor' | 'rotateLeft' | 'supplied', (scope: Scope) => string] {
  switch (path.join('.')) {
    case 'xor':
      return [
        'xor',
        (scope) => {
          const key = present(translate(scope, args[0]));
          return key.type.kind === 'int'
            ? callbacks.number(scope, args[0])
            : convert(scope, key, { kind: 'bytes' });
        },
      ];
    case 'rol':
      return ['rotateLeft', (scope) => callbacks.number(scope, args[0])];
    case 'ror':
      return ['rotateLeft', (scope) => `-${callbacks.number(scope, args[0])}`];
    default: {
      const name = callbacks.module.importName(path.join('/'), camelCase(path.at(-1)!));
      return ['supplied', (scope) => call(name, ...args.map((arg) => translate(scope, arg).text))];
    }
  }
}

/** Cuts a field of known size at its terminator, or drops its padding. */
export function trimmer(
  callbacks: Callbacks,
  terminator: number[] | undefined,
  pad: number | undefined,
): string {
  const { size, include } = callbacks.member;
  const given =
    size && size !== 'eos' && (callbacks.fixed(size) !== undefined || !callbacks.derives(size));
  const site = { ...callbacks.perElement, position: (scope: Scope) => `${scope.context}.position` };
  const settings = options({
    terminator: terminator && byteList(terminator),
    include: (terminator && include) || undefined,
    pad: pad === undefined ? undefined : byteLiteral(pad),
    size: given ? callbacks.typedArrow(site, (scope) => callbacks.number(scope, size)) : undefined,
  });
  return call(callbacks.module.helper('trimmed'), settings);
}
