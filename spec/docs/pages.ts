import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

export const ROOT = join(__dirname, '..', '..');

export interface Page {
  /** The path from the project's root. */
  name: string;
  text: string;
}

export interface Example {
  page: string;
  /** The page's line that opens the block. */
  line: number;
  /** The block, after as many blank lines as put each of its lines at its number on the page. */
  source: string;
  experimentalDecorators: boolean;
}

export const FENCE = /^([ \t]*)(`{3,})(\w*).*\n([^]*?)^\1\2[ \t]*$/gm;

export function readPage(name: string): Page {
  return { name, text: readFileSync(join(ROOT, name), 'utf8').replaceAll('\r\n', '\n') };
}

/** The README and the manual. The generated reports in docs/api/ hold no examples. */
export function readPages(): Page[] {
  const manual = readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`);
  return ['README.md', ...manual]
    .filter((name) => name.endsWith('.md') && existsSync(join(ROOT, name)))
    .map(readPage);
}

function lineAt(text: string, index: number): number {
  return text.slice(0, index).split('\n').length;
}

export function examplesOf({ name, text }: Page): Example[] {
  return [...text.matchAll(FENCE)]
    .filter(([, , , language]) => language === 'ts' || language === 'typescript')
    .map(({ index, 1: indent, 4: body }) => ({
      page: name,
      line: lineAt(text, index),
      source: '\n'.repeat(lineAt(text, index)) + body.replace(new RegExp(`^${indent}`, 'gm'), ''),
      experimentalDecorators: /^\s*\/\/ experimentalDecorators\b/.test(body),
    }));
}

function withoutBlocks(text: string): string {
  return text.replace(FENCE, (block) => block.replace(/.+/g, ''));
}

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf(text: string): string[] {
  const anchors: string[] = [];
  for (const [, heading] of withoutBlocks(text).matchAll(/^#+ (.*)$/gm)) {
    const slug = heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-');
    let anchor = slug;
    for (let repeat = 1; anchors.includes(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.push(anchor);
  }
  return anchors;
}

/** Each relative link that leads to no file, or to no heading. */
export function brokenLinks({ name, text }: Page): string[] {
  const prose = withoutBlocks(text).replace(/`[^`\n]*`/g, '');
  return [...prose.matchAll(/\]\(([^)\s]+)[^)]*\)|^\[[^\]^]+\]: +(\S+)/gm)].flatMap((match) => {
    const link = match[1] ?? match[2];
    if (/^[a-z]+:/.test(link)) return [];
    const [file, anchor] = decodeURI(link).split('#');
    const path = resolve(ROOT, dirname(name), file);
    const place = `${name}:${lineAt(prose, match.index)}`;
    if (!existsSync(path)) return [`${place}: no file for ${link}`];
    if (!anchor || (file && !file.endsWith('.md'))) return [];
    const anchors = anchorsOf(file ? readFileSync(path, 'utf8') : text);
    return anchors.includes(anchor) ? [] : [`${place}: no heading for ${link}`];
  });
}
