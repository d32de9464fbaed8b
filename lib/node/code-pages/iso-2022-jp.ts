import { type Converter, converterOf } from './converter';

const ESCAPE = '\x1b';

/** The characters that follow one escape sequence, by their codes as Latin-1 text. */
type CharacterSet = Map<string, string>;

function range(first: number, last: number): string[] {
  return Array.from({ length: last - first + 1 }, (_, index) => String.fromCharCode(first + index));
}

/** The sets by their escape sequences, in the order in which a writer prefers them. */
function characterSets(): Map<string, CharacterSet> {
  const { read } = converterOf('eucjp');
  // EUC-JP has the same codes with their top bits set.
  const fromEuc = (codes: string[], lead: number[]): CharacterSet => {
    const eucOf = (code: string): number[] => [...code].map((each) => each.charCodeAt(0) | 0x80);
    const charOf = (code: string): string => read(Uint8Array.from([...lead, ...eucOf(code)]));
    const pairs = codes.map((code) => [code, charOf(code)] as const);
    return new Map(pairs.filter(([, char]) => !char.includes('\ufffd')));
  };
  const plain = range(0, 0x7f).filter((char) => !`\x0e\x0f${ESCAPE}`.includes(char));
  const ascii = new Map(plain.map((char) => [char, char]));
  const cells = range(0x21, 0x7e);
  const twoByteCodes = cells.flatMap((row) => cells.map((cell) => row + cell));
  const kanji = fromEuc(twoByteCodes, []);
  return new Map([
    ['(B', ascii],
    ['$B', kanji],
    ['$@', kanji],
    ['(J', new Map([...ascii, ['\\', '¥'], ['~', '‾']])],
    ['(I', fromEuc(cells, [0x8e])],
  ]);
}

/** @internal ISO-2022-JP, in which escape sequences switch sets. Text starts and ends in ASCII. */
export function iso2022jp(): Converter {
  const sets = characterSets();
  const spellings = new Map<string, [escape: string, code: string]>();
  for (const [escape, set] of sets) {
    for (const [code, char] of set) if (!spellings.has(char)) spellings.set(char, [escape, code]);
  }
  const readRun = (run: string): string => {
    const set = sets.get(run.slice(0, 2));
    const code = run[0] === '$' ? /..?/gs : /./gs;
    return set ? run.slice(2).replace(code, (each) => set.get(each) ?? '\ufffd') : '\ufffd';
  };
  return {
    read: (bytes) =>
      `(B${Buffer.from(bytes).toString('latin1')}`.split(ESCAPE).map(readRun).join(''),
    write(text) {
      let [written, current] = ['', '(B'];
      for (const char of text) {
        const [escape, code] = spellings.get(char) ?? ['(B', '?'];
        written += escape === current ? code : ESCAPE + escape + code;
        current = escape;
      }
      return Buffer.from(current === '(B' ? written : `${written}${ESCAPE}(B`, 'latin1');
    },
  };
}
