import { existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import {
  createFilesMatcher,
  createPathsMatcher,
  findTsconfig,
  parseTsconfig,
  type TsConfigResult,
} from 'get-tsconfig';
import { isInstalled, isTypeScript } from './file-kinds';

/** @internal The settings of one tsconfig file. */
export class Project {
  readonly options: NonNullable<TsConfigResult['config']['compilerOptions']>;
  readonly includes: (file: string) => unknown;
  /** The places that `paths` and `baseUrl` give for an import. */
  readonly placesOf: (specifier: string) => string[];
  readonly references: string[];

  /** `texts` caches the files that are read. */
  constructor(
    readonly path: string,
    texts: Map<string, string>,
  ) {
    const config = parseTsconfig(path, texts);
    this.options = config.compilerOptions ?? {};
    this.includes = createFilesMatcher({ path, config });
    this.placesOf = createPathsMatcher({ path, config }) ?? (() => []);
    this.references = (config.references ?? [])
      .map((reference) => resolve(dirname(path), reference.path))
      .filter(existsSync)
      .map((place) => (statSync(place).isDirectory() ? join(place, 'tsconfig.json') : place));
  }
}

/** @internal Finds the project of each source file, as an editor does. */
export class Projects {
  private readonly opened = new Map<string, Project | undefined>();
  private readonly texts = new Map<string, string>();

  constructor(private readonly entry: string) {}

  /** The tsconfig files that were looked at. */
  get files(): string[] {
    return [...this.opened.keys()];
  }

  /**
   * The nearest tsconfig.json, or the one among its `references` that includes the file. A file
   * with none is compiled as the entry is, unless it is the JavaScript of an installed package.
   */
  of(file: string): Project | undefined {
    if (isInstalled(file) && !isTypeScript(file)) return undefined;
    const nearest = this.nearest(file);
    if (!nearest) return file === this.entry ? undefined : this.of(this.entry);
    const candidates = new Set([nearest]);
    for (const project of candidates) {
      if (project.includes(file)) return project;
      for (const path of project.references) candidates.add(this.open(path) ?? project);
    }
    return nearest;
  }

  /** The project that esbuild finds by itself. */
  nearest(file: string): Project | undefined {
    const path = isInstalled(file) ? undefined : findTsconfig(dirname(file));
    return path === undefined ? undefined : this.open(resolve(path));
  }

  private open(path: string): Project | undefined {
    if (!this.opened.has(path)) {
      try {
        this.opened.set(path, new Project(path, this.texts));
      } catch {
        // esbuild reports a malformed file, and does without a base that is not installed.
        this.opened.set(path, undefined);
      }
    }
    return this.opened.get(path);
  }
}
