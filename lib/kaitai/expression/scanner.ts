import { badExpression, type Place, quote } from '../problem';
import type { Node } from './syntax';

const SPACE = /(?:\s|\\\n)*/y;
const NAME = /[A-Za-z_]\w*/y;
const SYMBOL = /<<|>>|<=|>=|==|!=|::|[^]/y;
const FLOAT = /(?:\d[\d_]*)?\.\d[\d_]*(?:e[-+]?\d+)?|\d[\d_]*\.?e[-+]?\d+|\d[\d_]*\.(?!\s*\w)/iy;
const INTEGER = /0x_*[\da-f][\da-f_]*|0o_*[0-7][0-7_]*|0b_*[01][01_]*|[1-9][\d_]*|0/iy;
const ESCAPE = /[0-7]{1,3}|u[\da-fA-F]{4}|[abtnvfre"'\\]/y;
const RADIXES: Record<string, number> = { x: 16, o: 8, b: 2 };
const CONTROLS: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };

/** Takes the words, symbols and literals of an expression, one at a time. */
export class Scanner {
  private position = 0;

  constructor(
    private readonly source: string,
    private readonly at: Place,
  ) {}

  fail(cause: string): never {
    badExpression(this.at, this.source, cause);
  }

  expected(what: string): never {
    const rest = this.source.slice(this.position).trim();
    this.fail(`expected ${what}, found ${rest ? quote(rest) : 'the end'}`);
  }

  /** Takes a keyword or a symbol, if it comes next and is not the start of a longer one. */
  take<Word extends string>(...words: Word[]): Word | undefined {
    this.match(SPACE);
    const start = this.position;
    const next = this.match(NAME) ?? this.match(SYMBOL);
    const found = words.find((word) => word === next);
    if (!found) this.position = start;
    return found;
  }

  /** Takes exactly this text, whatever follows it. */
  takeText(text: string): boolean {
    this.match(SPACE);
    const found = this.source.startsWith(text, this.position);
    if (found) this.position += text.length;
    return found;
  }

  expect(text: string): void {
    if (!this.takeText(text)) this.expected(quote(text));
  }

  expectEnd(): void {
    this.match(SPACE);
    if (this.position < this.source.length) this.expected('an operator');
  }

  name(what = 'a name'): string {
    this.match(SPACE);
    return this.match(NAME) ?? this.expected(what);
  }

  number(): Node | undefined {
    this.match(SPACE);
    const float = this.match(FLOAT);
    if (float) return { kind: 'float', value: Number(float.replaceAll('_', '')) };
    const digits = this.match(INTEGER)?.replaceAll('_', '').toLowerCase();
    if (!digits) return undefined;
    const value = BigInt(digits);
    if (value >> 64n) this.fail(`${quote(digits)} does not fit in 64 bits`);
    return { kind: 'int', value, radix: RADIXES[digits[1]] ?? 10 };
  }

  /** The characters up to one of `stops`, which is taken and returned as well. */
  characters(stops: string, escapes: boolean): [text: string, stop: string] {
    for (let text = ''; ;) {
      const char = this.source[this.position++] ?? this.fail('the text has no closing quote');
      if (stops.includes(char)) return [text, char];
      text += escapes && char === '\\' ? this.escape() : char;
    }
  }

  private escape(): string {
    const code = this.match(ESCAPE) ?? this.expected('an escape such as \\n after the backslash');
    if (code[0] === 'u') return String.fromCharCode(parseInt(code.slice(1), 16));
    if (/\d/.test(code)) return String.fromCharCode(parseInt(code, 8));
    return code in CONTROLS ? String.fromCharCode(CONTROLS[code]) : code;
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    const text = pattern.exec(this.source)?.[0];
    this.position += text?.length ?? 0;
    return text;
  }
}
