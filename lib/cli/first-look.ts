import { addressOf, hexDump } from '../explain/dump';
import type { Paint } from '../explain/text';
import { plural } from '../io/errors';
import { findStrings, textOf } from './page/shared/strings';

/** @internal What can be said of a file without a model: `most` lines of bytes, and of strings. */
export function firstLook(bytes: Uint8Array, most: number, paint: Paint): string {
  const more = (count: number, unit: string): string =>
    count > 0
      ? `${paint('faint', `… ${plural(count, `more ${unit}`)}; --max-elements all shows them`)}\n`
      : '';
  const strings: string[] = [];
  let count = 0;
  findStrings(bytes, (found) => {
    if (++count > most) return;
    const address = paint('faint', addressOf(found.from));
    const encoding = found.encoding === 'utf-8' ? '' : paint('faint', `  (${found.encoding})`);
    strings.push(`${address}  ${paint('value', textOf(bytes, found))}${encoding}\n`);
  });
  return [
    `${paint('name', plural(bytes.length))}\n`,
    hexDump(bytes.subarray(0, 16 * most), { group: 1 }),
    more(bytes.length - 16 * most, 'byte'),
    `\n${paint('name', plural(count, 'string'))}\n`,
    strings.join(''),
    more(count - most, 'string'),
  ].join('');
}
