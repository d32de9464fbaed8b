import { type Description, type EnumSpec, type TypeSpec, typesIn } from '../load/description';
import { enclosing } from '../resolve/lookup';
import { HELPERS } from '../translate/helpers';
import { claim, pascalCase } from '../translate/names';

export type Declaration = TypeSpec | EnumSpec;

/** What generated code, and the code that compilers add to it, may mean by these names. */
const RESERVED = [
  'Align Assert At Bits ByteOrder ContextWindow Bytes Capture Codec Context',
  'Delimited Endian Enum Field Flag If Length Magic Process Processor Rest Size Str Struct Switch',
  'TextEncoding Until U8 U16 U32 U64 I8 I16 I32 I64 F32 F64 codec decode toHex zlib',
  'Array BigInt Boolean Error Function Infinity Iterable Math Number Object Promise RangeError',
  'Record Reflect Self String Symbol T TypeError Uint8Array WeakMap WeakSet',
  'self context value values item index each parseInt undefined',
]
  .flatMap((names) => names.split(' '))
  .concat(Object.keys(HELPERS));

export function reservedNames(): Set<string> {
  return new Set(RESERVED);
}

export function declarationsOf({ root }: Description): Declaration[] {
  return typesIn(root).flatMap((type) => [type, ...type.enums.values()]);
}

/**
 * Names the classes and enums of a file. A name that is not unique gets those of the enclosing
 * types in front. Roots come first, so that each keeps the name of its description if it can.
 */
export function nameDeclarations(
  descriptions: Description[],
  taken: Set<string>,
): Map<Declaration, string> {
  const names = new Map<Declaration, string>();
  for (const { root } of descriptions) names.set(root, claim(pascalCase(root.id), taken));
  const nested = descriptions.flatMap(declarationsOf).filter(({ outer }) => outer);
  const plainNames = nested.map(({ id }) => pascalCase(id));
  nested.forEach((declaration, index) => {
    let name = plainNames[index];
    let shared =
      declaration.outer!.outer && plainNames.indexOf(name) !== plainNames.lastIndexOf(name);
    for (const outer of enclosing(declaration.outer!)) {
      if (shared || taken.has(name)) name = pascalCase(outer.id) + name;
      shared = false;
    }
    names.set(declaration, claim(name, taken));
  });
  return names;
}

/** The name that a description's own file exports a declaration under. */
export function exportedName(declaration: Declaration): string {
  if (!declaration.outer) return pascalCase(declaration.id);
  return nameDeclarations([declaration.description], reservedNames()).get(declaration)!;
}
