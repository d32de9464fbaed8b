import type { Documented } from '../load/description';
import { escapeCharacter, INVISIBLE } from '../translate/code';

const WIDTH = 94;

/** A doc comment. Nothing in the text can end it, or pass for a directive to the compiler. */
export function comment(...paragraphs: (string | undefined)[]): string {
  const lines = paragraphs
    .map((paragraph) => paragraph?.trim())
    .filter(Boolean)
    .join('\n\n')
    .replaceAll('\t', '  ')
    .split(/\r\n?|\n/)
    .map((line) =>
      line
        .replace(INVISIBLE, escapeCharacter)
        .replaceAll('*/', '*\\/')
        .replace(/(?<!\w)@|@(?=jsx)|(?<=prettier)-|(?<=^\s*)eslint/g, '\\$&')
        .trimEnd(),
    )
    .flatMap(wrap)
    // After the asterisk that starts a line, a slash would end the comment but for the space.
    .map((line) => (line ? ` ${line}` : ''));
  if (lines.length > 1) return `/**\n${lines.map((line) => ` *${line}\n`).join('')} */\n`;
  return lines[0] ? `/**${lines[0]} */\n` : '';
}

function wrap(line: string): string[] {
  if (line.length <= WIDTH) return [line];
  return line
    .match(new RegExp(`\\S.{0,${WIDTH - 1}}(?!\\S)|\\S+`, 'g'))!
    .map((part) => part.trimEnd());
}

export function docComment({ doc, references }: Documented): string {
  return comment(doc, references.map((reference) => `See ${reference.trim()}`).join('\n'));
}

/** An object literal of the options that are set, or nothing if none is. */
export function options(
  values: Record<string, string | number | boolean | undefined>,
): string | undefined {
  const entries = Object.entries(values).filter(([, value]) => value !== undefined);
  return entries.length
    ? `{ ${entries.map(([key, value]) => `${key}: ${value}`).join(', ')} }`
    : undefined;
}

export function call(name: string, ...args: (string | undefined)[]): string {
  return `${name}(${args.filter((arg) => arg !== undefined).join(', ')})`;
}
