import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { samplePath } from './find';
import { SAMPLES } from './table';

const RELATIVE_IMPORT = /(?<=\b(?:from|import) ')\.[^']*(?=')/g;

/**
 * A sample's source for a user to own, by file name: `NAME.ts`, and `NAME-part.ts` for each
 * other file but its program.
 * @internal
 */
export function copyOfSample(name: string): Map<string, string> {
  const entry = samplePath(name);
  const files = new Map<string, string>();

  function add(path: string): string {
    const steps = relative(dirname(entry), path).slice(0, -'.ts'.length).split(sep);
    const stem = [name, ...steps.filter((step) => step !== '..' && step !== 'model')].join('-');
    if (files.has(`${stem}.ts`)) return stem;
    // Taken before the imports are followed, since they may lead back here.
    files.set(`${stem}.ts`, '');
    const source = readFileSync(path, 'utf8').replace(RELATIVE_IMPORT, (specifier) => {
      const base = join(dirname(path), specifier.replace(/\.[jt]s$/, ''));
      // With this extension, every module resolution of TypeScript finds the file.
      return `./${add(existsSync(`${base}.ts`) ? `${base}.ts` : join(base, 'index.ts'))}.js`;
    });
    const needsDefault = path === entry && !/^export default /m.test(source);
    files.set(
      `${stem}.ts`,
      source + (needsDefault ? `\nexport default ${SAMPLES[name].model};\n` : ''),
    );
    return stem;
  }

  add(entry);
  for (const other of readdirSync(dirname(entry))) {
    if (other.endsWith('.ts') && other !== 'main.ts') add(join(dirname(entry), other));
  }
  return files;
}
