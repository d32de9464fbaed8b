// From the bytes of a JSON file to its text and its lines.
import { BAD_DATA, Failure } from './failure';

/** JSON starts with ASCII, so zero bytes tell the encoding even without a byte-order mark. */
function encodingOf([a, b, c, d]: Uint8Array): string {
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) return 'utf-32';
  if (a === 0 || (a === 0xfe && b === 0xff)) return 'utf-16be';
  return b === 0 || (a === 0xff && b === 0xfe) ? 'utf-16le' : 'utf-8';
}

/** @internal Decodes UTF-8 or UTF-16, less any byte-order mark. It never guesses a code page. */
export async function* textOf(
  chunks: AsyncIterable<Uint8Array>,
  name: string,
): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  let head: Uint8Array = new Uint8Array();
  let line = 1;

  function decode(bytes: Uint8Array, stream: boolean): string {
    const encoding = decoder?.encoding ?? encodingOf(bytes);
    if (encoding === 'utf-32') {
      throw new Failure(BAD_DATA, `${name} is UTF-32, or no text at all; save the JSON as UTF-8`);
    }
    try {
      const text = (decoder ??= new TextDecoder(encoding, { fatal: true })).decode(bytes, {
        stream,
      });
      line += lineFeedsIn(text);
      return text;
    } catch {
      // The chunk may begin inside a character, which is no fault of its own.
      const lossy = new TextDecoder(encoding).decode(bytes);
      line += lineFeedsIn(lossy.slice(0, Math.max(lossy.search(/[^\ufffd]\ufffd/) + 1, 0)));
      const reason = `not valid ${encoding.toUpperCase()}; save the JSON as UTF-8`;
      throw new Failure(BAD_DATA, `${name}, line ${line}: ${reason}`);
    }
  }

  for await (const chunk of chunks) {
    if (decoder) yield decode(chunk, true);
    else if ((head = Buffer.concat([head, chunk])).length >= 4) yield decode(head, true);
  }
  yield decode(decoder ? new Uint8Array() : head, false);
}

function lineFeedsIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** @internal Yields the lines that each piece of text completes. LF, CRLF and CR all end one. */
export async function* linesOf(texts: AsyncIterable<string>): AsyncGenerator<string[]> {
  let open = '';
  let afterReturn = false;
  for await (const text of texts) {
    if (!text) continue;
    const lines = (afterReturn && text[0] === '\n' ? text.slice(1) : text).split(/\r\n?|\n/);
    afterReturn = text.endsWith('\r');
    lines[0] = open + lines[0];
    open = lines.pop()!;
    yield lines;
  }
  yield [open];
}
