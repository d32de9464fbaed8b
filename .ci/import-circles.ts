// Fails if any file of lib/ imports itself by way of others. Imports of types count too.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';
import { entryPoints, ROOT, sourceOf } from './build/entries';

const ENTRIES = new Map(entryPoints().map(({ specifier, file }) => [specifier, sourceOf(file)]));

function importsOf(file: string): string[] {
  const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'));
  return importedFiles.flatMap(({ fileName }) => {
    if (!fileName.startsWith('.')) return ENTRIES.get(fileName) ?? [];
    const base = join(dirname(file), fileName);
    return [`${base}.ts`, join(base, 'index.ts')].find(existsSync) ?? [];
  });
}

/** At least one circle of each group of files that depend on each other. */
function findCircles(files: string[]): string[][] {
  const circles: string[][] = [];
  const visited = new Set<string>();
  const visit = (file: string, trail: string[]): void => {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file]);
    if (visited.has(file)) return;
    visited.add(file);
    for (const imported of new Set(importsOf(file))) visit(imported, [...trail, file]);
  };
  for (const file of files) visit(file, []);
  return circles;
}

const folder = process.argv[2] ?? join(ROOT, 'lib');
const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => join(folder, name));
const circles = findCircles(files);
for (const circle of circles) console.log(circle.map((file) => relative(folder, file)).join(' → '));
console.log(`${files.length} files, ${circles.length} import circles`);
if (circles.length) process.exitCode = 1;
