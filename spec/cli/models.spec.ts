import { mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bytetag, makeFolder } from './command';

const POINT = `import { U8 } from 'bytetag'; export class Point { @U8 x = 0; }`;
const tsconfig = (compilerOptions) => JSON.stringify({ compilerOptions });
/** The extra decorator proves which mode was used. */
const pointInMode = (site) => `import { U8 } from 'bytetag';
  const mode = (_, site) => { if (typeof site !== '${site}') throw new Error('wrong mode'); };
  export class Point { @mode @U8 x = 0; }`;

/** Decodes the byte 7 with a model in a project of these files, which must stay as it is. */
async function decodeIn(files, reference, prepare?: (folder: string) => void) {
  const folder = makeFolder(files);
  try {
    prepare?.(folder);
    const listing = () => [readdirSync(folder), readdirSync(dirname(join(folder, reference)))];
    const before = listing();
    const result = await bytetag(['decode', join(folder, reference), '-'], { stdin: '\x07' });
    expect(listing()).toEqual(before);
    return result.status ? result : JSON.parse(result.out);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function install(folder) {
  mkdirSync(join(folder, 'node_modules'));
  const typescript = dirname(require.resolve('typescript/package.json'));
  symlinkSync(typescript, join(folder, 'node_modules/typescript'), 'junction');
}

describe.each(['commonjs', 'module'])('in a project of type %s', (type) => {
  test.each([
    ['no tsconfig', undefined, 'object'],
    ['standard decorators', { target: 'esnext' }, 'object'],
    ['legacy decorators', { experimentalDecorators: true }, 'string'],
    ['legacy decorators, old target', { experimentalDecorators: true, target: 'es5' }, 'string'],
  ])('with %s', async (_, options, site) => {
    const files = {
      'package.json': JSON.stringify({ type }),
      ...(options && { 'tsconfig.json': tsconfig(options) }),
      'src/m.ts': pointInMode(site),
    };
    expect(await decodeIn(files, 'src/m.ts#Point')).toEqual({ x: 7 });
  });
});

test.each([
  ['JavaScript with decorators', 'm.js#Point', { 'm.js': POINT }],
  ['the only model, unnamed', 'm.mts', { 'm.mts': POINT }],
  ['a default export', 'm.ts#Point', { 'm.ts': POINT.replace('export', 'export default') }],
  ['a folder with # and a space', 'c# x/m.ts#Point', { 'c# x/m.ts': POINT }],
  [
    'CommonJS',
    'm.cjs#Point',
    {
      'm.cjs': `const { U8 } = require('bytetag');
        class Point {}
        U8(Point.prototype, 'x');
        module.exports = { Point };`,
    },
  ],
  [
    'relative imports and tsconfig paths',
    'm.ts#Point',
    {
      'tsconfig.json': tsconfig({ paths: { '@shapes/*': ['./shapes/*'] } }),
      'm.ts': `export * from './a.js';`,
      'a.ts': `export * from '@shapes/point';`,
      'shapes/point.ts': POINT,
    },
  ],
  [
    'a package that imports another copy of bytetag',
    'm.ts#Point',
    {
      'm.ts': `export { Point } from 'shapes';`,
      'node_modules/shapes/index.js': POINT,
      'node_modules/bytetag/index.js': `throw new Error('the wrong copy');`,
    },
  ],
  [
    'top-level await, built-ins and files beside each module',
    'm.ts#Point',
    {
      'm.ts': `import './sub/esm'; import './sub/common.cjs'; import 'bytetag/node'; ${POINT}`,
      'sub/esm.ts': `import { readFile } from 'node:fs/promises';
        await readFile(new URL('data', import.meta.url));`,
      'sub/common.cjs': `#!/usr/bin/env node\nrequire('fs').readFileSync(__dirname + '/data');`,
      'sub/data': '',
    },
  ],
])('loads %s', async (_, reference, files) => {
  expect(await decodeIn(files, reference)).toEqual({ x: 7 });
});

test("honours class-transformer's decorators", async () => {
  const source = `import { U8 } from 'bytetag'; import { Expose } from 'class-transformer';
    export class Point { @Expose({ name: 'across' }) @U8 x = 0; }`;
  const files = { 'm.ts': source, 'tsconfig.json': tsconfig({ experimentalDecorators: true }) };
  expect(await decodeIn(files, 'm.ts#Point')).toEqual({ across: 7 });
});

test("takes types from emitDecoratorMetadata, through the project's TypeScript", async () => {
  const files = {
    'base.json': tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true }),
    'tsconfig.json': '{ "extends": "./base.json" } // a comment',
    'point.ts': `${POINT} export interface Shape {}`,
    'm.ts': `import { codec, Field } from 'bytetag'; import { Point, Shape } from './point';
      export class Box {
        @Field corner!: Point;
        @Field(codec.array(Point)) rest!: Shape;
      }`,
  };
  expect(await decodeIn(files, 'm.ts#Box', install)).toEqual({ corner: { x: 7 }, rest: [] });
});

describe('with emitDecoratorMetadata', () => {
  const METADATA = tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true });
  const PARTS = `${POINT} export interface Shape {} export type Name = string;`;
  const BOX = `import { codec, Field, Rest } from 'bytetag';
    import { Name, Point, Shape } from './parts.js';
    export { Shape } from './parts.js';
    export class Box {
      @Field corner!: Point;
      @Field(codec.array(Point, { length: 0 })) none!: Shape;
      @Rest name!: Name;
    }`;
  const AWAITS = `${BOX} await Promise.resolve(import.meta.url);`;
  const project = { 'tsconfig.json': METADATA, 'parts.ts': PARTS };

  test.each([
    ['a module project', 'm.ts', { 'package.json': '{ "type": "module" }', 'm.ts': AWAITS }],
    ['an .mts file', 'm.mts', { 'm.mts': AWAITS }],
    ['a .cts file', 'm.cts#Box', { 'm.cts': BOX }],
    [
      'a project behind references',
      'm.ts',
      {
        'tsconfig.json': '{ "files": [], "references": [{ "path": "./app.json" }] }',
        'app.json': METADATA,
        'm.ts': BOX,
      },
    ],
    [
      'a file of another project',
      'app/m.ts',
      { 'app/tsconfig.json': '{}', 'app/m.ts': `export { Box } from '../box';`, 'box.ts': BOX },
    ],
  ])('%s loads', async (_, reference, files) => {
    const box = await decodeIn({ ...project, ...files }, reference, install);
    expect(box).toEqual({ corner: { x: 7 }, none: [], name: '' });
  });

  test('an imported file of a project without it keeps its own mode', async () => {
    const files = {
      'tsconfig.json': METADATA,
      'm.ts': `export { Point } from './other/point';`,
      'other/tsconfig.json': '{}',
      'other/point.ts': pointInMode('object'),
    };
    expect(await decodeIn(files, 'm.ts', install)).toEqual({ x: 7 });
  });
});

describe('behind the references of a tsconfig.json', () => {
  const solution = {
    'tsconfig.json': '{ "files": [], "references": [{ "path": "tools" }, { "path": "app.json" }] }',
    'tools/tsconfig.json': '{ "references": [{ "path": ".." }, { "path": "gone" }] }',
    'app.json': `{
      /* A comment, and a last comma. */
      "compilerOptions": { "experimentalDecorators": true, "paths": { "@/*": ["./no/*", "./src/*"] } },
      "include": ["src"],
    }`,
    'src/m.ts': `export { Point, Shape } from '@/shapes/point';`,
  };

  test('the project that includes a file gives its paths and its mode', async () => {
    const point = `${pointInMode('string')} export interface Shape {}`;
    const files = { ...solution, 'src/shapes/point.ts': point };
    expect(await decodeIn(files, 'src/m.ts#Point')).toEqual({ x: 7 });
  });

  test.each([
    [/point\.ts:2: Unexpected "="/, '\nconst a = = 1;'],
    [/point\.ts: Could not resolve "@\/gone"/, `import '@/gone';`],
  ])('a mistake has its place: %s', async (cause, source) => {
    const { err } = await decodeIn({ ...solution, 'src/shapes/point.ts': source }, 'src/m.ts');
    expect(err).toMatch(cause);
  });
});

test('a tsconfig.json whose base is not installed still applies', async () => {
  const config = { extends: 'gone', compilerOptions: { experimentalDecorators: true } };
  const files = { 'tsconfig.json': JSON.stringify(config), 'm.ts': pointInMode('string') };
  expect(await decodeIn(files, 'm.ts')).toEqual({ x: 7 });
});

test.each([
  [/cannot read the model .*none\.ts: no such file/, 'none.ts#Point', POINT],
  [/does not export Pont; it exports Point$/, 'm.ts#Pont', POINT],
  [/does not export Point; it exports no model/, 'm.ts#Point', POINT.replace('export', '')],
  [/Bare in .* is neither a class with bytetag decorators/, 'm.ts#Bare', 'export class Bare {}'],
  [/name a model.*it exports Other, Point/, 'm.ts', `${POINT} export class Other extends Point {}`],
  [/m\.ts:2: Unexpected "="/, 'm.ts#Point', `${POINT}\nconst a = = 1;`],
  [/m\.ts:1: Could not resolve "\.\/gone"/, 'm.ts#Point', `import './gone';`],
  [/F32 is not defined; import it from 'bytetag'$/, 'm.ts', 'export class A { @F32 x; }'],
  [/F33 is not defined$/, 'm.ts', 'export class A { @F33 x; }'],
  [/m\.ts failed as it was loaded: RangeError: no$/, 'm.ts#A', `throw new RangeError('no');`],
])('a model that cannot be loaded is status 2: %s', async (cause, reference, source) => {
  const { status, err } = await decodeIn({ 'm.ts': source }, reference);
  expect(err.trimEnd()).toMatch(cause);
  expect(err).toMatch(/^bytetag: .*\n$/);
  expect(status).toBe(2);
});
