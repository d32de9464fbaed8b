import { type Description, withImports } from './load/description';
import { Loader } from './load/loader';
import { FilePrinter } from './print/file';
import { fail, quote } from './problem';
import { Analysis } from './translate/analysis';
import { pascalCase } from './translate/names';

/** The source of one TypeScript file, not yet formatted. */
export interface Model {
  /** The `meta/id` of its description. */
  id: string;
  /** The name that the root class is exported under. */
  rootName: string;
  /** Its name inside the file, which differs if the exported one is taken. */
  rootClass: string;
  source: string;
  warnings: string[];
}

/** What became of one file of a batch: its model and then those of its imports, or an error. */
export type Outcome = { file: string } & ({ models: Model[] } | { error: unknown });

/** A description and all that it imports, as one file. Each file that is opened joins `opened`. */
export function importAsOneFile(file: string, importPaths: string[], opened?: Set<string>): Model {
  const descriptions = withImports(new Loader(importPaths, opened).load(file));
  return modelOf(descriptions[0], new FilePrinter(new Analysis(), descriptions));
}

/** A file for each description and for each that they import. Shared imports give the same object. */
export function importAsFiles(files: string[], importPaths: string[]): Outcome[] {
  const loader = new Loader(importPaths);
  const analysis = new Analysis();
  const printers = new Map<Description, FilePrinter>();
  const prepare = (file: string): Description[] => {
    const descriptions = withImports(loader.load(file));
    checkIds([...new Set([...printers.keys(), ...descriptions])]);
    const added = descriptions.filter((each) => !printers.has(each));
    const made = added.map((each) => new FilePrinter(analysis, [each]));
    added.forEach((each, index) => printers.set(each, made[index]));
    return descriptions;
  };
  const prepared = files.map((file) => {
    try {
      return { file, descriptions: prepare(file) };
    } catch (error) {
      return { file, error };
    }
  });
  const models = new Map([...printers].map(([each, printer]) => [each, modelOf(each, printer)]));
  return prepared.map(({ file, descriptions, error }) =>
    descriptions
      ? { file, models: descriptions.map((each) => models.get(each)!) }
      : { file, error },
  );
}

function checkIds(descriptions: Description[]): void {
  const files = new Map<string, string>();
  for (const { root, file } of descriptions) {
    if (files.has(root.id)) fail(root.at, `${files.get(root.id)} has the id ${quote(root.id)} too`);
    files.set(root.id, file);
  }
}

function modelOf({ root }: Description, printer: FilePrinter): Model {
  return {
    id: root.id,
    rootName: pascalCase(root.id),
    rootClass: printer.rootClass,
    source: printer.print(),
    warnings: printer.warnings,
  };
}
