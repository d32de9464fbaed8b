import { toHex } from 'bytetag';
import { load, save } from 'bytetag/node';
import { print, run, UsageError } from '../terminal';
import {
  Directory,
  type Entry,
  FieldType,
  HuffmanTable,
  Rational,
  Tag,
  Tiff,
  type Values,
} from './model';

const USAGE = `usage: npx tsx samples/tiff/main.ts FILE                 list the tags of each page
       npx tsx samples/tiff/main.ts FILE TAG VALUE OUT   set a tag on the first page
TAG is a number or a name such as Artist. VALUE is text, or numbers such as 8,8,8 or 300/1.`;

const TEXT_TAGS = [
  Tag.DocumentName,
  Tag.ImageDescription,
  Tag.Make,
  Tag.Model,
  Tag.PageName,
  Tag.Software,
  Tag.DateTime,
  Tag.Artist,
  Tag.Copyright,
];

function showValue(value: Values[number]): string {
  if (typeof value !== 'object' || !value) return `${value}`;
  if (value instanceof Uint8Array) return `(${value.length} bytes)`;
  if (value instanceof HuffmanTable) return '(table)';
  return value instanceof Directory ? '(directory)' : `${value.numerator}/${value.denominator}`;
}

function showValues(values: Values | null): string {
  if (!values) return '(outside the file)';
  if (typeof values === 'string') return JSON.stringify(values.replace(/\0$/, ''));
  const shown = Array.isArray(values)
    ? values.slice(0, 8).map(showValue).join(' ')
    : toHex(values.subarray(0, 8), ' ');
  return values.length > 8 ? `${shown} ... (${values.length} in all)` : shown;
}

/** Every entry of a directory and of those below it, with its depth. */
function* walk(directory: Directory, depth = 1): Generator<[Entry, number]> {
  for (const entry of directory.entries) {
    yield [entry, depth];
    for (const value of Array.isArray(entry.values) ? entry.values : []) {
      let below = value instanceof Directory ? value : null;
      for (; below; below = below.next) yield* walk(below, depth + 1);
    }
  }
}

function list({ byteOrder, version, pages }: Tiff): void {
  print(`${version === 43 ? 'BigTIFF' : 'TIFF'}, ${byteOrder}-endian`);
  pages.forEach((page, index) => {
    print(`Page ${index + 1}`);
    for (const [{ tag, type, values }, depth] of walk(page)) {
      const name = `${Tag[tag] ?? 'Tag'} (${tag}) ${FieldType[type] ?? `type ${type}`}`;
      print(`${'  '.repeat(depth)}${name}: ${showValues(values)}`);
    }
  });
}

function parseTag(text: string): number {
  const tag = /^\d+$/.test(text) ? Number(text) : Tag[text as keyof typeof Tag];
  if (typeof tag === 'number') return tag;
  throw new Error(`unknown tag ${JSON.stringify(text)}; give its number`);
}

function parseValues(text: string, tag: number, old: Values | undefined): Values {
  if (typeof old === 'string' || TEXT_TAGS.includes(tag)) return text;
  const parts = text.split(',');
  const fractional =
    old?.[0] instanceof Rational || tag === Tag.XResolution || tag === Tag.YResolution;
  if (!fractional && parts.every((part) => /^-?\d+(\.\d+)?$/.test(part))) return parts.map(Number);
  if (parts.every((part) => /^\d+(\/\d+)?$/.test(part))) {
    return parts.map((part) => {
      const [numerator, denominator = 1] = part.split('/').map(Number);
      return Object.assign(new Rational(), { numerator, denominator });
    });
  }
  if (old === undefined && !(tag in Tag)) return text;
  throw new Error(`tag ${tag} takes ${fractional ? 'fractions such as 300/1' : 'numbers'}`);
}

run(USAGE, async (args) => {
  if (args.length !== 1 && args.length !== 4) throw new UsageError();
  const [path, name, text, out] = args;
  const tiff = await load(Tiff, path);
  if (args.length === 1) return list(tiff);
  const tag = parseTag(name);
  tiff.first.set(tag, parseValues(text, tag, tiff.first.get(tag)));
  await save(tiff, out);
  print(`Saved ${out}`);
});
