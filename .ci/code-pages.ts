// Compares every character of the code pages with glibc's iconv:  npx tsx .ci/code-pages.ts
import { spawnSync } from 'node:child_process';
import { findCodePage } from '../lib/node/code-pages/index';
import { fail, pass, summarize } from './tally';

const NAMES = `CP437 CP850 CP852 CP866 CP874 CP932 CP936 CP949 CP950 CP1250 CP1251 CP1252 CP1253
  CP1254 CP1255 CP1256 CP1257 ISO-8859-2 ISO-8859-5 ISO-8859-7 ISO-8859-9 ISO-8859-15 KOI8-R KOI8-U
  ARMSCII-8 MACINTOSH TIS-620 EUC-JP EUC-KR GBK GB18030 BIG5 BIG5-HKSCS ISO-2022-JP`.split(/\s+/);

/** Where glibc and the WHATWG Encoding Standard disagree, and we follow the standard. */
const EXCEPTIONS: Record<string, string> = { 'EUC-JP': '～', BIG5: '═╞╪╡' };

/** The codes of one or two bytes, but for the line feed that separates them in a batch. */
function* codesOf(name: string): Generator<number[]> {
  for (let lead = 0x20; lead < 0x100; lead++) {
    yield [lead];
    for (let trail = 0x21; trail < 0x100; trail++) {
      yield name === 'ISO-2022-JP' ? [0x1b, 0x24, 0x42, lead, trail] : [lead, trail];
    }
  }
}

function writtenByIconv(name: string, chars: string[]): Buffer[] {
  const input = chars.join('\n');
  const { stdout, error } = spawnSync('iconv', ['-c', '-f', 'UTF-8', '-t', name], { input });
  if (error) throw error;
  const lines = stdout.toString('latin1').split('\n');
  if (lines.length !== chars.length) throw new Error(`iconv cannot write ${name}`);
  return lines.map((line) => Buffer.from(line, 'latin1'));
}

for (const name of NAMES) {
  const { decode, encode } = findCodePage(name, false)!;
  const texts = Array.from(codesOf(name), (code) => decode(Uint8Array.from(code), false) ?? '');
  const chars = [...new Set(texts)].filter((text) => [...text].length === 1);
  const theirs = writtenByIconv(name, chars);
  const wrong = chars.filter((char, index) => {
    const ours = encode(char);
    if (!ours) return true;
    // Where glibc lacks the character, or its table is of another edition, there is no verdict.
    if (decode(theirs[index], false) !== char) return false;
    return !theirs[index].equals(ours) && !EXCEPTIONS[name]?.includes(char);
  });
  if (chars.length < 128) fail(name, `only ${chars.length} characters were read`);
  else if (wrong.length) fail(name, `not written as iconv does: ${wrong.slice(0, 20).join(' ')}`);
  else pass();
}
summarize();
