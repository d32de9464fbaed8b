import { type Block, BLOCK } from '../shared/queries';
import { byId, element, hex, hexBytes, nearest } from './dom';
import { lookOf } from './looks';
import type { PaneHost, Span } from './pane-host';
import { Rows } from './rows';

function sixteen(make: (column: number) => HTMLElement): HTMLElement[] {
  return Array.from({ length: 16 }, (_, column) => make(column));
}

function byteOf(event: Event): number {
  return Number((event.target as HTMLElement).dataset.at ?? -1);
}

function within(span: Span | undefined, at: number): boolean {
  return !!span && at >= span.from && at < span.to;
}

/** @internal The bytes, sixteen to a row, each in the colour of its part. */
export class HexPane {
  private readonly rows: Rows;

  constructor(private readonly page: PaneHost) {
    const pane = byId('hex');
    this.rows = new Rows(
      pane,
      () => Math.ceil(Math.max(page.snapshot.bytes.length, page.snapshot.stop + 1) / 16),
      async (rows) => {
        const blocks = await Promise.all(rows.map((row) => page.snapshot.blockAt(16 * row)));
        return rows.map((row, i) => this.row(16 * row, blocks[i]));
      },
    );
    byId('ruler').append(
      element('span', 'address', 'offset'),
      ...sixteen((column) => element('span', 'byte', hex(column, 2))),
    );

    let dragging = false;
    pane.addEventListener('pointermove', (event) => {
      const byte = byteOf(event);
      dragging &&= event.buttons === 1;
      if (!dragging) page.act(() => this.point(byte));
      else if (byte >= 0)
        page.act(() => (byte === page.chosen.byte ? undefined : this.extendTo(byte)));
    });
    pane.addEventListener('mousedown', (event) => {
      const byte = byteOf(event);
      if (byte < 0 || event.button) return;
      event.preventDefault();
      pane.focus();
      dragging = true;
      page.act(() => (event.shiftKey ? this.extendTo(byte) : page.chooseByte(byte)));
    });
    pane.addEventListener('keydown', (event) => {
      const across = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      const step = across ?? 16 * (this.rows.stepOf(event.key) ?? 0);
      if (!step || event.altKey) return;
      event.preventDefault();
      page.act(() => {
        const byte = nearest(page.chosen.byte + step, page.snapshot.bytes.length);
        return event.shiftKey ? this.extendTo(byte) : page.chooseByte(byte);
      });
    });
    document.addEventListener('copy', (event) => {
      const span = page.selection ?? page.chosen.part;
      if (!span || !document.activeElement?.matches('.pane') || `${getSelection()}`) return;
      const bytes = page.snapshot.bytes.subarray(span.from, span.to);
      event.clipboardData?.setData('text/plain', hexBytes(bytes));
      event.preventDefault();
    });
  }

  draw(): void {
    this.rows.draw();
  }

  reveal({ from, to }: Span): void {
    this.rows.reveal(Math.floor(from / 16), Math.floor(Math.max(to - 1, from) / 16));
  }

  private async point(byte: number): Promise<void> {
    const { page } = this;
    page.point(
      byte < 0 ? undefined : { part: await page.snapshot.ownerOf(byte), byte, pane: 'hex' },
    );
  }

  /** Moves the end of the selection at which the cursor is. */
  private extendTo(byte: number): Promise<void> {
    const { snapshot, selection, chosen } = this.page;
    const { from, to } = selection ?? { from: chosen.byte, to: chosen.byte + 1 };
    const anchor = nearest(chosen.byte === from ? to - 1 : from, snapshot.bytes.length);
    return this.page.chooseByte(byte, {
      from: Math.min(anchor, byte),
      to: Math.max(anchor, byte) + 1,
    });
  }

  private row(start: number, block: Block): HTMLElement {
    return element(
      'div',
      'row',
      element('span', 'address', hex(start, 8)),
      ...sixteen((column) => this.cell('byte', start + column, block)),
      element('span', 'gap'),
      ...sixteen((column) => this.cell('char', start + column, block)),
    );
  }

  private cell(kind: string, at: number, { owners, roles }: Block): HTMLElement {
    const { snapshot, chosen, pointed, selection } = this.page;
    const { bytes, stop, outline } = snapshot;
    if (at >= bytes.length) return element('span', kind + (at === stop ? ' stop' : ''));
    const byte = bytes[at];
    const char = byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·';
    const look = outline.modelled ? lookOf(owners[at % BLOCK], roles[at % BLOCK]) : '';
    const made = element('span', `${kind} ${look}`, kind === 'byte' ? hex(byte, 2) : char);
    made.dataset.at = `${at}`;
    made.classList.toggle('selected', within(selection, at));
    made.classList.toggle('chosen', !selection && within(chosen.part, at));
    made.classList.toggle('pointed', !selection && within(snapshot.here(pointed?.part), at));
    made.classList.toggle('cursor', at === (pointed ?? chosen).byte);
    made.classList.toggle('stop', at === stop);
    return made;
  }
}
