// Compares `layout: 'c'` with the C compiler on random structs: sizes, offsets and bytes.
// Usage: npx tsx .ci/c-layout.ts [seed] [count]. It assumes a 64-bit little-endian machine.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import {
  codec,
  decode,
  encode,
  Field,
  fixedSizeOf,
  fromHex,
  Struct,
  toHex,
  type Type,
} from 'bytetag';
import { fail, pass, summarize } from './tally';

/** A value, as JavaScript and as C spell it. None has a zero first byte, so it shows in a dump. */
type Sample = [value: unknown, initializer: string];

interface CType {
  name: string;
  /** What follows a member's name, such as `[2][3]`. */
  suffix: string;
  type: Type;
  /** The number of scalars inside. */
  weight: number;
  sample(): Sample;
  zero(): unknown;
}

interface CStruct extends CType {
  members: [name: string, type: CType][];
}

const [seed = 1, count = 400] = process.argv.slice(2).map(Number);
let state = seed;

function below(limit: number): number {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return Math.floor((state / 2 ** 32) * limit);
}

function scalar(name: string, type: Type, zero: unknown, sample: () => Sample): CType {
  return { name, suffix: '', type, weight: 1, sample, zero: () => zero };
}

function integer(bits: 8 | 16 | 32 | 64, signed: boolean): CType {
  const type = codec[`${signed ? 'i' : 'u'}${bits}`];
  return scalar(`${signed ? '' : 'u'}int${bits}_t`, type, bits === 64 ? 0n : 0, () => {
    const raw = (BigInt(below(2 ** 32)) << 32n) | BigInt(below(2 ** 32)) | 1n;
    const value = (signed ? BigInt.asIntN : BigInt.asUintN)(bits, raw);
    return [bits === 64 ? value : Number(value), `${value}${signed ? 'LL' : 'ULL'}`];
  });
}

function float(name: string, type: Type, precision: number): CType {
  return scalar(name, type, 0, () => {
    const value = below(2 ** 20) * 2 ** -20 + 1 + 2 ** -precision;
    return [value, `${value}`];
  });
}

const SCALARS = [
  ...([8, 16, 32, 64] as const).flatMap((bits) => [integer(bits, false), integer(bits, true)]),
  float('float', codec.f32, 23),
  float('double', codec.f64, 52),
  scalar('_Bool', codec.bool, false, () => [true, '1']),
  { ...scalar('char', codec.str({ length: 5 }), '', () => ['abc', '"abc"']), suffix: '[5]' },
];

function arrayOf(element: CType, length: number): CType {
  return {
    name: element.name,
    suffix: `[${length}]${element.suffix}`,
    type: codec.array(element.type, { length }),
    weight: length * element.weight,
    sample() {
      const items = Array.from({ length }, element.sample);
      return [items.map(([value]) => value), braces(items)];
    },
    zero: () => Array.from({ length }, element.zero),
  };
}

function braces(samples: Sample[]): string {
  return `{${samples.map(([, initializer]) => initializer).join(', ')}}`;
}

function randomMember(earlier: CStruct[]): CType {
  const small = earlier.filter(({ weight }) => weight < 40);
  const pool = small.length && below(4) === 0 ? small : SCALARS;
  let type = pool[below(pool.length)];
  for (let depth = 0; depth < 2 && below(4) === 0; depth++) type = arrayOf(type, 1 + below(3));
  return type;
}

function randomStruct(earlier: CStruct[]): CStruct {
  const members: CStruct['members'] = Array.from({ length: 1 + below(6) }, (_, i) => [
    `m${i}`,
    randomMember(earlier),
  ]);
  class Model {}
  // Applied as `experimentalDecorators` would, since the members are known only now.
  for (const [name, { type }] of members) {
    (Field(type) as (target: object, key: string) => void)(Model.prototype, name);
  }
  (Struct({ layout: 'c' }) as (target: object) => void)(Model);
  const instance = (values: unknown[]): object =>
    Object.assign(new Model(), Object.fromEntries(members.map(([name], i) => [name, values[i]])));
  return {
    name: `struct S${earlier.length}`,
    suffix: '',
    type: Model,
    members,
    weight: members.reduce((sum, [, { weight }]) => sum + weight, 0),
    sample() {
      const items = members.map(([, type]) => type.sample());
      return [instance(items.map(([value]) => value)), braces(items)];
    },
    zero: () => instance(members.map(([, type]) => type.zero())),
  };
}

function declaration({ name, members }: CStruct): string {
  return `${name} {${members.map(([key, type]) => ` ${type.name} ${key}${type.suffix};`).join('')} };`;
}

/** A program that prints a line for each struct: its bytes, its size and its members' offsets. */
function program(structs: CStruct[], samples: Sample[]): string {
  const reports = structs.map(({ name, members }, i) => {
    const numbers = [`sizeof(${name})`, ...members.map(([key]) => `offsetof(${name}, ${key})`)];
    // The padding of a static object is zeros.
    return `{ static ${name} v = ${samples[i][1]}; dump(&v, sizeof v);
      printf("${' %zu'.repeat(numbers.length)}\\n", ${numbers.join(', ')}); }`;
  });
  return `#include <stddef.h>
    #include <stdint.h>
    #include <stdio.h>
    ${structs.map(declaration).join('\n')}
    static void dump(void *p, size_t n) { for (unsigned char *b = p; n--;) printf("%02x", *b++); }
    int main(void) { ${reports.join('\n')} }`;
}

function compileAndRun(source: string): string[] {
  const folder = mkdtempSync(join(tmpdir(), 'c-layout-'));
  try {
    writeFileSync(join(folder, 'main.c'), source);
    execFileSync('cc', ['main.c', '-o', 'main'], { cwd: folder, stdio: 'inherit' });
    return execFileSync(join(folder, 'main'), { encoding: 'utf8', maxBuffer: 2 ** 28 }).split('\n');
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Returns what differs from the compiler's line. */
function differences(struct: CStruct, value: unknown, line: string): string[] {
  const [hex, size, ...offsets] = line.split(' ');
  // A member starts at the first byte that is not zero when it alone is set.
  const offsetOf = ([key, type]: [string, CType]): number =>
    encode(Object.assign(struct.zero() as object, { [key]: type.sample()[0] })).findIndex(Boolean);
  const checks = {
    size: () => fixedSizeOf(struct.type) === +size,
    offsets: () => isDeepStrictEqual(struct.members.map(offsetOf), offsets.map(Number)),
    'written bytes': () => toHex(encode(value)) === hex,
    'read values': () => isDeepStrictEqual(decode(struct.type, fromHex(hex)), value),
  };
  return Object.entries(checks).flatMap(([name, passes]) => {
    try {
      return passes() ? [] : [name];
    } catch (error) {
      return [`${name} (${error})`];
    }
  });
}

const structs: CStruct[] = [];
while (structs.length < count) structs.push(randomStruct(structs));
const samples = structs.map((struct) => struct.sample());
const lines = compileAndRun(program(structs, samples));
structs.forEach((struct, i) => {
  const wrong = differences(struct, samples[i][0], lines[i]);
  if (wrong.length) fail(declaration(struct), `differs in ${wrong.join(', ')}`);
  else pass();
});
summarize();
