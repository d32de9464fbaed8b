import { relative } from 'node:path';
import { type Plugin, transform, type TransformOptions } from 'esbuild';
import { importAsOneFile } from '../../kaitai/import';
import { badUsage, messageOf } from '../failure';

/**
 * Stands a model in for the Kaitai Struct description at `path`, with the root as its default
 * export. The description and its imports are added to `files`, also if it has a mistake.
 * @internal
 */
export function description(
  path: string,
  importPaths: string[],
  files: Set<string>,
  settings: TransformOptions,
): Plugin {
  let model;
  try {
    model = importAsOneFile(relative('.', path), importPaths, files);
  } catch (error) {
    badUsage(messageOf(error));
  }
  const source = `${model.source}export default ${model.rootClass};`;
  return {
    name: 'description',
    setup(builder) {
      builder.onLoad({ filter: /\.ksy$/, namespace: 'file' }, async (request) => {
        if (request.path !== path) return undefined;
        const { code } = await transform(source, { ...settings, loader: 'ts' });
        return { contents: code, loader: 'js' };
      });
    },
  };
}
