import { readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { PluginBuild } from 'esbuild';
import { isInstalled, SCRIPT } from './file-kinds';

/** It also finds text that only looks like an import, which does no harm. */
const IMPORT = /\b(?:from|import|require|reference\s+path\s*=)\s*\(?\s*(['"])([^'"\n]+)\1/g;

/**
 * Adds a file to `files`, and all that it imports. esbuild's own list would not do, since it never
 * opens a file of which only types are used.
 * @internal
 */
export async function addSourceFiles(
  builder: PluginBuild,
  path: string,
  files: Set<string>,
): Promise<void> {
  if (files.has(path)) return;
  files.add(path);
  if (isInstalled(path) || !SCRIPT.test(path)) return;
  const from = { importer: path, resolveDir: dirname(path), kind: 'import-statement' } as const;
  for (const [, , specifier] of (await readFile(path, 'utf8')).matchAll(IMPORT)) {
    const declarations = specifier.replace(/(?:\.([cm]?)js)?$/, '.d.$1ts');
    for (const name of [specifier, declarations]) {
      const found = await builder.resolve(name, { ...from, namespace: 'file' });
      if (found.namespace === 'file') await addSourceFiles(builder, found.path, files);
    }
  }
}
