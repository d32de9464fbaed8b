import { readFile } from 'node:fs/promises';
import { isBuiltin } from 'node:module';
import { dirname, extname, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, type BuildFailure, type Loader, type Plugin, transform } from 'esbuild';
import { badUsage } from '../failure';
import { description } from './descriptions';
import { isDescription, SCRIPT } from './file-kinds';
import { MetadataCompiler } from './metadata';
import { Projects } from './projects';
import { addSourceFiles } from './source-files';

/** Packages that keep a registry, of which the model and the command must share one. */
const SHARED = /^(bytetag(\/|$)|class-transformer$|reflect-metadata(\/|$))/;

const SETTINGS = { target: 'node20', keepNames: true, logLevel: 'silent' } as const;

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

/** Follows the `paths` of a project that esbuild does not find by itself. */
function paths(projects: Projects): Plugin {
  return {
    name: 'paths',
    setup(builder) {
      builder.onResolve({ filter: /^[^.]/, namespace: 'file' }, async (request) => {
        const { path, importer, kind, resolveDir } = request;
        const project = importer ? projects.of(importer) : undefined;
        if (!project || project === projects.nearest(importer)) return undefined;
        for (const place of project.placesOf(path)) {
          const found = await builder.resolve(place, { kind, resolveDir });
          if (found.path) return { path: found.path };
        }
        return undefined;
      });
    },
  };
}

/** Compiles each file as its project says, and lets it still know where it lies. */
function sources(entry: string, projects: Projects, rewritten: Set<string>): Plugin {
  const metadata = new MetadataCompiler(entry);
  async function compile(source: string, path: string): Promise<string | undefined> {
    const project = projects.of(path);
    if (!project) return undefined;
    const compiled = metadata.compile(source, path, project);
    if (compiled !== undefined || project === projects.nearest(path)) return compiled;
    const tsconfigRaw = JSON.stringify({ compilerOptions: project.options });
    const options = { loader: loaderOf(path), sourcefile: path, tsconfigRaw };
    return (await transform(source, { ...SETTINGS, ...options })).code;
  }
  return {
    name: 'sources',
    setup(builder) {
      builder.onLoad({ filter: SCRIPT, namespace: 'file' }, async ({ path }) => {
        const source = await readFile(path, 'utf8');
        let compiled;
        try {
          compiled = await compile(source, path);
        } catch (error) {
          if ((error as BuildFailure).errors) return { errors: (error as BuildFailure).errors };
          throw error;
        }
        const located = /import\.meta|__dirname|__filename/.test(source);
        if (compiled !== undefined) rewritten.add(path);
        else if (!located) return undefined;
        const place = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) };
        const code = (compiled ?? source).replace(/^\ufeff?#!/, '//');
        return {
          contents: `var __bytetagFile = ${JSON.stringify(place)};${code}`,
          loader: loaderOf(path),
        };
      });
    },
  };
}

function loaderOf(path: string): Loader {
  return extname(path).replace(/^\.[cm]?/, '') as Loader;
}

/** Adds every file that the model is made of to `files`. */
function listing(files: Set<string>): Plugin {
  return {
    name: 'listing',
    setup(builder) {
      builder.onLoad({ filter: /./, namespace: 'file' }, async ({ path }) => {
        await addSourceFiles(builder, path, files);
        return undefined;
      });
    },
  };
}

/**
 * Compiles a module and all that it imports, in memory, into the body of an async function of
 * `require` and `__bytetagHost`. The files that went into it are added to `files`, also if it fails.
 * @internal
 */
export async function bundle(
  path: string,
  files: Set<string>,
  importPaths: string[],
): Promise<string> {
  const projects = new Projects(path);
  const rewritten = new Set<string>();
  const imported = isDescription(path) ? [description(path, importPaths, files, SETTINGS)] : [];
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
      ...SETTINGS,
      define: {
        'import.meta': '__bytetagFile',
        __dirname: '__bytetagFile.dirname',
        __filename: '__bytetagFile.filename',
      },
      plugins: [
        listing(files),
        ...imported,
        outside,
        paths(projects),
        sources(path, projects, rewritten),
      ],
    });
    return outputFiles[0].text;
  } catch (error) {
    const [{ text, location }] = (error as BuildFailure).errors ?? [{ text: String(error) }];
    const file = resolve(location?.file ?? path);
    // The lines of compiled code are not those of its source.
    const line = location && !rewritten.has(file) ? `:${location.line}` : '';
    return badUsage(`${relative('.', file)}${line}: ${text}`);
  } finally {
    for (const file of projects.files) files.add(file);
  }
}
