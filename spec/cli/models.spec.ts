import { mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bytetag, makeFolder } from './command';

const POINT = `import { U8 } from 'bytetag'; export class Point { @U8 x = 0; }`;
const tsconfig = (compilerOptions) => JSON.stringify({ compilerOptions });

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

describe.each(['commonjs', 'module'])('in a project of type %s', (type) => {
  // The extra decorator proves which mode was used.
  test.each([
    ['no tsconfig', undefined, 'object'],
    ['standard decorators', { target: 'esnext' }, 'object'],
    ['legacy decorators', { experimentalDecorators: true }, 'string'],
    ['legacy decorators, old target', { experimentalDecorators: true, target: 'es5' }, 'string'],
  ])('with %s', async (_, options, site) => {
    const files = {
      'package.json': JSON.stringify({ type }),
      ...(options && { 'tsconfig.json': tsconfig(options) }),
      'src/m.ts': `import { U8 } from 'bytetag';
        const mode = (_, site) => { if (typeof site !== '${site}') throw new Error('wrong mode'); };
        export class Point { @mode @U8 x = 0; }`,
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
  const install = (folder) => {
    mkdirSync(join(folder, 'node_modules'));
    const typescript = dirname(require.resolve('typescript/package.json'));
    symlinkSync(typescript, join(folder, 'node_modules/typescript'), 'junction');
  };
  expect(await decodeIn(files, 'm.ts#Box', install)).toEqual({ corner: { x: 7 }, rest: [] });
});

test.each([
  [/cannot read the model .*none\.ts: no such file/, 'none.ts#Point', POINT],
  [/does not export Pont; it exports Point$/, 'm.ts#Pont', POINT],
  [/does not export Point; it exports no model/, 'm.ts#Point', POINT.replace('export', '')],
  [/Bare in .* is neither a class with bytetag decorators/, 'm.ts#Bare', 'export class Bare {}'],
  [/name a model.*it exports Other, Point/, 'm.ts', `${POINT} export class Other extends Point {}`],
  [/m\.ts:2: Unexpected "="/, 'm.ts#Point', `${POINT}\nconst a = = 1;`],
  [/m\.ts:1: Could not resolve "\.\/gone"/, 'm.ts#Point', `import './gone';`],
  [/m\.ts failed as it was loaded: RangeError: no$/, 'm.ts#A', `throw new RangeError('no');`],
])('a model that cannot be loaded is status 2: %s', async (cause, reference, source) => {
  const { status, err } = await decodeIn({ 'm.ts': source }, reference);
  expect(err.trimEnd()).toMatch(cause);
  expect(err).toMatch(/^bytetag: .*\n$/);
  expect(status).toBe(2);
});
