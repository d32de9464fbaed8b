import { readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fail, type Place, quote } from '../problem';
import type { Description } from './description';
import { readDescription } from './read-types';

/** Reads descriptions and all that they import. A file is read once, however it is named. */
export class Loader {
  private loaded = new Map<string, Description>();

  constructor(
    private readonly importPaths: string[],
    private readonly opened = new Set<string>(),
  ) {}

  load(file: string): Description {
    // A failure must leave no description behind whose imports are incomplete.
    const loaded = new Map(this.loaded);
    const description = this.follow(file, loaded);
    this.loaded = loaded;
    return description;
  }

  private follow(file: string, loaded: Map<string, Description>): Description {
    const key = realpathSync(file);
    const known = loaded.get(key);
    if (known) return known;
    this.opened.add(file);
    const description = readDescription(readFileSync(file, 'utf8'), file);
    loaded.set(key, description);
    for (const { name, at } of description.importNames) {
      description.imports.push(this.follow(this.find(name, at), loaded));
    }
    return description;
  }

  private find(name: string, at: Place): string {
    const absolute = name.startsWith('/');
    const folders = absolute ? this.importPaths : [dirname(at.file)];
    const files = folders.map((folder) => join(folder, `${name}.ksy`));
    const found = files.find(isFile);
    if (found) return found;
    const tried = files.length ? `: there is no ${files.join(' or ')}` : '';
    const advice = absolute ? adviceFor(name, at.file) : '';
    fail(at, `cannot find the import ${quote(name)}${tried}${advice}`);
  }
}

/** In a gallery, absolute imports count from some folder above the description. */
function adviceFor(name: string, file: string): string {
  for (let folder = dirname(file); ; folder = join(folder, '..')) {
    if (isFile(join(folder, `${name}.ksy`))) return `; try --import-path ${folder}`;
    if (resolve(folder) === resolve(folder, '..')) break;
  }
  return '; name the folder that it counts from with --import-path';
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
