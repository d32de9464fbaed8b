import { readFile } from 'node:fs/promises';
import { isBuiltin } from 'node:module';
import { dirname, extname, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, type BuildFailure, type Loader, type Plugin } from 'esbuild';
import { badUsage } from '../failure';
import { metadataCompiler } from './metadata';

/** Packages that keep a registry, of which the model and the command must share one. */
const SHARED = /^(bytetag(\/|$)|class-transformer$|reflect-metadata(\/|$))/;

/** Turns each import that stays outside into a call, so that the bundle is a function's body. */
const outside: Plugin = {
  name: 'outside',
  setup(builder) {
    const load = ({ path }: { path: string }): { contents: string } => ({
      contents: `module.exports = __bytetagHost.requireOwn(${JSON.stringify(path)});`,
    });
    builder.onResolve({ filter: /^[^./]/ }, ({ path }) =>
      SHARED.test(path) || isBuiltin(path) ? { path, namespace: 'outside' } : undefined,
    );
    builder.onLoad({ filter: /./, namespace: 'outside' }, load);
    // A native addon cannot be bundled.
    builder.onLoad({ filter: /\.node$/ }, load);
  },
};

/** Lets each file of the bundle still know where it lies, and have its `design:type` metadata. */
function sources(entry: string): Plugin {
  const compile = metadataCompiler(entry);
  return {
    name: 'sources',
    setup(builder) {
      builder.onLoad({ filter: /\.[cm]?[jt]sx?$/, namespace: 'file' }, async ({ path }) => {
        const source = await readFile(path, 'utf8');
        const compiled = compile?.(source, path);
        const located = /import\.meta|__dirname|__filename/.test(source);
        if (!compiled && !located) return undefined;
        const place = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) };
        const code = (compiled ?? source).replace(/^\ufeff?#!/, '//');
        return {
          contents: `var __bytetagFile = ${JSON.stringify(place)};${code}`,
          loader: compiled ? 'js' : (extname(path).replace(/^\.[cm]?/, '') as Loader),
        };
      });
    },
  };
}

/**
 * Compiles a module and all that it imports, in memory, into the body of an async function of
 * `require` and `__bytetagHost`. Each file follows its nearest tsconfig.json, if there is one.
 * @internal
 */
export async function bundle(path: string): Promise<string> {
  try {
    const { outputFiles } = await build({
      stdin: {
        contents: `import * as all from ${JSON.stringify(path)}; __bytetagHost.deliver(all);`,
        resolveDir: dirname(path),
      },
      bundle: true,
      write: false,
      // Only this format allows `await` at the top level.
      format: 'esm',
      platform: 'node',
      target: 'node20',
      keepNames: true,
      logLevel: 'silent',
      define: {
        'import.meta': '__bytetagFile',
        __dirname: '__bytetagFile.dirname',
        __filename: '__bytetagFile.filename',
      },
      plugins: [outside, sources(path)],
    });
    return outputFiles[0].text;
  } catch (error) {
    const [{ text, location }] = (error as BuildFailure).errors ?? [{ text: String(error) }];
    const place = location ? `${location.file}:${location.line}` : relative('.', path);
    badUsage(`${place}: ${text}`);
  }
}
