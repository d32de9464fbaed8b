import { findStrings, type FoundString, textOf } from '../shared/strings';
import { byId, element, hex, hexBytes, nearest } from './dom';
import { ROLE_CLASSES, ROLE_NAMES } from './looks';
import type { PaneHost, Span } from './pane-host';
import { Rows } from './rows';

interface Entry extends Span {
  label: (string | Node)[];
}

/** @internal A list of runs of bytes. Choosing one selects it. */
export class ListPane {
  private readonly rows: Rows;
  private current = -1;

  constructor(
    private readonly page: PaneHost,
    private readonly pane: HTMLElement,
    none: string,
    private readonly count: () => number,
    private readonly entries: (first: number, count: number) => Entry[] | Promise<Entry[]>,
  ) {
    this.rows = new Rows(
      pane,
      () => count() || 1,
      async (rows) => {
        if (!count()) return [element('div', 'row hint', none)];
        return (await entries(rows[0], rows.length)).map((entry, i) => this.row(entry, rows[i]));
      },
    );
    pane.addEventListener('mousedown', (event) => {
      const row = (event.target as HTMLElement).closest<HTMLElement>('.row')?.dataset.row;
      if (row === undefined || event.button) return;
      event.preventDefault();
      pane.focus();
      page.act(() => this.choose(+row));
    });
    pane.addEventListener('keydown', (event) => {
      const step = this.rows.stepOf(event.key);
      if (!step || event.altKey) return;
      event.preventDefault();
      page.act(() => this.choose(this.current + step));
    });
  }

  draw(): void {
    this.rows.draw();
  }

  private async choose(row: number): Promise<void> {
    if (!this.count()) return;
    this.current = nearest(row, this.count());
    const [{ from, to }] = await this.entries(this.current, 1);
    this.rows.reveal(this.current);
    this.pane.setAttribute('aria-activedescendant', `${this.pane.id}-${this.current}`);
    await this.page.chooseByte(from, { from, to });
  }

  private row({ from, to, label }: Entry, row: number): HTMLElement {
    const { selection } = this.page;
    const chosen = selection?.from === from && selection.to === to;
    const made = element(
      'div',
      chosen ? 'row chosen' : 'row',
      element('span', 'label', ...label),
      element('span', 'at', `0x${hex(from)}`),
      element('span', 'size', `${to - from}`),
    );
    made.id = `${this.pane.id}-${row}`;
    made.dataset.row = `${row}`;
    made.role = 'option';
    made.ariaSelected = `${chosen}`;
    return made;
  }
}

/** @internal The strings in the file. They are looked for only once the list is shown. */
export function stringList(page: PaneHost): ListPane {
  const known = new WeakMap<Uint8Array, FoundString[]>();
  function strings(): FoundString[] {
    const { bytes } = page.snapshot;
    if (!known.has(bytes)) {
      const found: FoundString[] = [];
      findStrings(bytes, (each) => found.push(each));
      known.set(bytes, found);
    }
    return known.get(bytes)!;
  }
  const entryOf = (found: FoundString): Entry => ({
    ...found,
    label: [
      element('span', '', textOf(page.snapshot.bytes, found)),
      element('span', 'value kind', found.encoding === 'utf-8' ? '' : found.encoding),
    ],
  });
  return new ListPane(
    page,
    byId('strings'),
    'No text of four characters or more.',
    () => strings().length,
    (first, count) =>
      strings()
        .slice(first, first + count)
        .map(entryOf),
  );
}

/** @internal The bytes that are still to be worked out. */
export function gapList(page: PaneHost): ListPane {
  return new ListPane(
    page,
    byId('gaps'),
    'Every byte is in a field.',
    () => page.snapshot.outline.gaps,
    async (first, count) =>
      (await page.snapshot.ask('gaps', first, count, page.snapshot.space)).map(
        ({ from, to, role }) => {
          const digits = hexBytes(page.snapshot.bytes.subarray(from, Math.min(to, from + 8)));
          const label = [
            element('span', 'twist', element('span', `swatch ${ROLE_CLASSES[role]}`)),
            element('span', '', ROLE_NAMES[role]),
            element('span', 'value kind', to - from > 8 ? `${digits} …` : digits),
          ];
          return { from, to, label };
        },
      ),
  );
}
