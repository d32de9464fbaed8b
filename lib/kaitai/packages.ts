import { createRequire } from 'node:module';
import type * as Prettier from 'prettier';
import type * as Yaml from 'yaml';

// These packages are large, so they are loaded at their first use, and other commands never wait.

const load = createRequire(__filename);
let yamlPackage: typeof Yaml | undefined;

export function yaml(): typeof Yaml {
  return (yamlPackage ??= load('yaml') as typeof Yaml);
}

/** Prettier with the plugins for TypeScript alone. It reads no configuration file. */
export function prettier(): Pick<typeof Prettier, 'format'> & { plugins: Prettier.Plugin[] } {
  const { format } = load('prettier/standalone') as typeof Prettier;
  return {
    format,
    plugins: [load('prettier/plugins/estree'), load('prettier/plugins/typescript')],
  };
}
