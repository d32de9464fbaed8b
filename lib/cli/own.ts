import { createRequire } from 'node:module';

/** @internal Loads from the command's own installation, two folders below its package.json. */
export const requireOwn: (specifier: string) => unknown = createRequire(__filename);
