import type { Kit } from '../html';
import type { Rows } from './rows';
import type { Page } from './start';

/** @internal The bytes, sixteen to a row, each in the colour of its part. */
export function hexPane(kit: Kit, page: Page): Rows {
  const { element } = kit;
  const { bytes, parts } = page;
  const pane = document.getElementById('hex')!;
  const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');

  function within(part: number, at: number): boolean {
    const located = parts.located(part);
    return part >= 0 && at >= parts.from(located) && at < parts.to(located);
  }

  function cell(kind: string, at: number): HTMLElement {
    if (at >= bytes.length) return element('span', kind + (at === page.stop ? ' stop' : ''));
    const byte = bytes[at];
    const owner = parts.owners[at];
    const unread = owner < 0 || parts.names[owner] === '(trailing)';
    const char = byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·';
    const look = unread ? 'unread' : `tinted ${parts.hue(owner)}`;
    const made = element('span', `${kind} ${look}`, kind === 'byte' ? hex(byte, 2) : char);
    made.dataset.at = `${at}`;
    made.classList.toggle('chosen', within(page.chosen.part, at));
    made.classList.toggle('pointed', !!page.pointed && within(page.pointed.part, at));
    made.classList.toggle('cursor', at === (page.pointed ?? page.chosen).byte);
    made.classList.toggle('stop', at === page.stop);
    return made;
  }

  const sixteen = (make: (column: number) => HTMLElement): HTMLElement[] =>
    Array.from({ length: 16 }, (_, column) => make(column));

  const rows = kit.virtualRows(
    kit,
    pane,
    () => Math.ceil(Math.max(bytes.length, page.stop + 1) / 16),
    (row) =>
      element(
        'div',
        'row',
        element('span', 'address', hex(16 * row, 8)),
        ...sixteen((column) => cell('byte', 16 * row + column)),
        element('span', 'gap'),
        ...sixteen((column) => cell('char', 16 * row + column)),
      ),
  );
  document
    .getElementById('ruler')!
    .append(
      element('span', 'address', 'offset'),
      ...sixteen((column) => element('span', 'byte', hex(column, 2))),
    );

  const byteOf = (event: Event): number => Number((event.target as HTMLElement).dataset.at ?? -1);
  pane.addEventListener('pointermove', (event) => {
    const byte = byteOf(event);
    page.point(byte < 0 ? undefined : { part: parts.owners[byte], byte }, 'hex');
  });
  pane.addEventListener('pointerdown', (event) => {
    if (byteOf(event) < 0) return;
    event.preventDefault();
    pane.focus();
    page.chooseByte(byteOf(event));
  });
  pane.addEventListener('keydown', (event) => {
    const across = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity }[event.key];
    const step = across ?? 16 * (rows.stepOf(event.key) ?? 0);
    if (!step || event.altKey) return;
    event.preventDefault();
    page.chooseByte(page.chosen.byte + step);
  });
  return rows;
}
