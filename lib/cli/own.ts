import { createRequire } from 'node:module';

/** @internal Loads from the command's own installation, two folders below its package.json. */
export const requireOwn: (specifier: string) => unknown = createRequire(__filename);

/** @internal The folder of the command: lib/cli in a checkout, and dist/cli in the package. */
export const OWN_FOLDER = __dirname;
