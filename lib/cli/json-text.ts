import { printable } from '../explain/text';
import { show } from '../io/errors';
import { BAD_DATA, Failure } from './failure';

/** @internal JSON and a line feed, with no character that could steer a terminal. */
export function formatJson(plain: unknown, indent?: number): string {
  // Outside ASCII, characters occur only in strings, where an escape means the same.
  return `${JSON.stringify(plain, undefined, indent).replace(/[^\n -~]+/g, printable)}\n`;
}

/** @internal Parses a document, or else the `line` of JSON Lines. Errors say where. */
export function parseJson(text: string, name: string, line?: number): unknown {
  function fail(reason: string, at: number | undefined): never {
    const before = text.slice(0, at).split(/\r\n?|\n/);
    const row = line ?? (at === undefined ? 0 : before.length);
    const column = at === undefined ? '' : `, column ${before.at(-1)!.length + 1}`;
    throw new Failure(BAD_DATA, `${name}${row ? `, line ${row}` : ''}${column}: ${reason}`);
  }

  let plain: unknown;
  try {
    plain = JSON.parse(text);
  } catch (error) {
    if (!text.trim()) fail('there is no JSON in it', undefined);
    const { reason, at } = syntaxError(text, (error as Error).message);
    const several = !line && /after JSON$/.test(reason) && /^[[{]/.test(text.slice(at));
    const spread = line && /^\s*[[{]\s*$/.test(text);
    const hint = several ? '; for JSON Lines, add --all' : spread ? '; --all takes JSON Lines' : '';
    fail(`not valid JSON: ${reason}${hint || hintAt(text, at)}`, at);
  }
  const repeated = repeatedKey(text);
  if (repeated) fail(`the key ${show(repeated.key)} occurs twice`, repeated.at);
  return plain;
}

/** Names the habits from JavaScript and Python that JSON does not allow. */
function hintAt(text: string, at: number | undefined): string {
  if (at === undefined) return '';
  const next = text.slice(at, at + 8);
  if (/^(\/[/*]|#)/.test(next)) return '; JSON has no comments';
  if (/^(NaN|Infinity)/.test(next)) return '; put "NaN", "Infinity" and "-Infinity" in quotes';
  if (/^['‘“]/.test(next)) return '; strings take straight double quotes';
  const dangling = /^[\]}]/.test(next) && text.slice(0, at).trimEnd().endsWith(',');
  return dangling ? '; remove the comma before it' : '';
}

/** V8 tells either a position, or a token and the ten characters on each side of it. */
function syntaxError(text: string, message: string): { reason: string; at?: number } {
  const placed = /^(.*?)(?: in JSON)? at position (\d+)/.exec(message);
  if (placed) return { reason: placed[1], at: +placed[2] };
  const quoted = /^(Unexpected token '(.+?)'), (\.{3})?"(.*)"(\.{3})? is not/s.exec(message);
  if (!quoted) return { reason: message };
  const [, reason, token, cut, around] = quoted;
  return { reason, at: cut ? text.indexOf(around) + 10 : text.indexOf(token) };
}

/** `JSON.parse` keeps the last of two equal keys, which would silently drop an edit. */
function repeatedKey(json: string): { key: string; at: number } | undefined {
  const objects: Set<string>[] = [];
  let [start, end] = [0, 0];
  for (let at = 0; at < json.length; at++) {
    const char = json[at];
    if (char === '"') {
      for (start = at++; json[at] !== '"'; at++) if (json[at] === '\\') at++;
      end = at;
    } else if (char === '{') objects.push(new Set());
    else if (char === '}') objects.pop();
    else if (char === ':') {
      const raw = json.slice(start + 1, end);
      const key = raw.includes('\\') ? (JSON.parse(`"${raw}"`) as string) : raw;
      const keys = objects.at(-1)!;
      if (keys.has(key)) return { key, at: start };
      keys.add(key);
    }
  }
  return undefined;
}
