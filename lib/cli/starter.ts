/** What the starter imports or uses, and so what its class cannot be called. */
const TAKEN = /^(Bytes|Magic|Rest|Uint8Array|Object|Symbol)$|^(?!\p{L})/u;

/** The file's first bytes as an argument of `@Magic`: a word if it starts with one, else 4 bytes. */
function signatureOf(bytes: Uint8Array): string {
  const head = String.fromCharCode(...bytes.subarray(0, 4));
  const [word] = /^[\w !#-&(-/:-@]{3,}/.exec(head) ?? [];
  if (word) return `'${word}'`;
  return `[${Array.from(bytes.subarray(0, 4), (byte) => `0x${byte.toString(16).padStart(2, '0')}`).join(', ')}]`;
}

function classNameOf(stem: string): string {
  const words = stem.match(/[\p{L}\p{Nd}]+/gu) ?? [];
  const name = words.map(([first, ...rest]) => first.toUpperCase() + rest.join('')).join('');
  return TAKEN.test(name) ? `My${name || 'File'}` : name;
}

/** @internal The source of a first model, which loads and saves any file that starts as `bytes` do. */
export function starterFor(stem: string, bytes: Uint8Array): string {
  const magic = `// A guess, from the first bytes of one file. Shorten it if other files start differently.
@Magic(${signatureOf(bytes)})
`;
  return `import { Bytes, ${bytes.length ? 'Magic, ' : ''}Rest } from 'bytetag';

${bytes.length ? magic : ''}export default class ${classNameOf(stem)} {
  // Declare fields here, in the order of their bytes, and import their decorators above:
  // @U16 version = 0;

  /** All that is not worked out yet. It is saved back unchanged. */
  @Rest @Bytes rest: Uint8Array = new Uint8Array();
}
`;
}
