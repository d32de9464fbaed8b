import type { PageData } from '../data';
import type { Kit } from '../html';
import type { Parts } from './parts';

/** @internal A part, or -1 for none, and a byte of it. */
export interface Spot {
  part: number;
  byte: number;
}

/** @internal What the two panes share. */
export interface Page {
  bytes: Uint8Array;
  parts: Parts;
  /** The byte at which the read failed, or -1. */
  stop: number;
  /** What was clicked, or reached by keys. */
  chosen: Spot;
  /** What the pointer is over, and in which pane. */
  pointed?: Spot;
  pointer?: 'hex' | 'tree';
  point(spot: Spot | undefined, pane: 'hex' | 'tree'): void;
  choosePart(part: number): void;
  chooseByte(byte: number): void;
}

/** @internal Runs the page. */
export async function start(kit: Kit): Promise<void> {
  const byId = (id: string): HTMLElement => document.getElementById(id)!;
  const bytes = new Uint8Array(await kit.unpack('packed-bytes').arrayBuffer());
  const parts = kit.indexParts((await kit.unpack('packed-tree').json()) as PageData, bytes.length);
  const page: Page = {
    bytes,
    parts,
    stop: Math.min(parts.error?.offset ?? -1, bytes.length),
    chosen: { part: -1, byte: 0 },
    point(spot, pane) {
      if (spot?.part === page.pointed?.part && spot?.byte === page.pointed?.byte) return;
      page.pointed = spot;
      page.pointer = pane;
      if (spot && pane === 'tree') revealBytes(spot.part);
      else if (spot && spot.part >= 0) tree.reveal(spot.part);
      draw();
    },
    choosePart(part) {
      revealBytes(part);
      choose({ part, byte: parts.from(parts.located(part)) });
    },
    chooseByte(wanted) {
      const byte = Math.max(Math.min(wanted, bytes.length - 1), 0);
      hex.reveal(Math.floor(byte / 16));
      choose({ part: parts.owners[byte] ?? -1, byte });
    },
  };
  const hex = kit.hexPane(kit, page);
  const tree = kit.treePane(kit, page);

  function draw(): void {
    hex.draw();
    tree.draw();
    kit.statusBar(kit, page, page.pointed ?? page.chosen);
  }

  function revealBytes(part: number): void {
    const located = parts.located(part);
    const from = parts.from(located);
    hex.reveal(Math.floor(from / 16), Math.floor(Math.max(parts.to(located) - 1, from) / 16));
  }

  function choose(spot: Spot): void {
    page.chosen = spot;
    page.pointed = undefined;
    if (spot.part >= 0) {
      tree.uncover(spot.part);
      tree.reveal(spot.part);
    }
    draw();
  }

  /** Goes to `@offset`, or to the next part whose name or value holds the text. */
  function find(query: string, step: number): boolean {
    if (/^@./.test(query)) {
      const byte = Number(query.slice(1));
      const exists = bytes[byte] !== undefined;
      if (exists) page.chooseByte(byte);
      return exists;
    }
    const { length } = parts.names;
    for (let tried = 0, part = page.chosen.part; tried < length; tried++) {
      part = (part + step + length) % length;
      if (!`${parts.names[part]} ${parts.values[part]}`.toLowerCase().includes(query)) continue;
      page.choosePart(part);
      return true;
    }
    return false;
  }

  for (const pane of ['hex', 'tree'] as const) {
    byId(pane).addEventListener('pointerleave', ({ relatedTarget }) => {
      // Drawing now would remove the row that the other pane's event is on its way to.
      if (!(relatedTarget as Element | null)?.closest('.pane')) page.point(undefined, pane);
    });
  }

  const search = byId('search') as HTMLInputElement;
  search.addEventListener('input', () => (search.ariaInvalid = 'false'));
  search.addEventListener('keydown', ({ key, shiftKey }) => {
    const query = search.value.trim().toLowerCase();
    if (key === 'Enter') search.ariaInvalid = `${!find(query, shiftKey ? -1 : 1)}`;
    if (key === 'Escape') byId('tree').focus();
  });
  document.addEventListener('keydown', (event) => {
    if (event.key !== '/' || event.target === search) return;
    event.preventDefault();
    search.focus();
    search.select();
  });

  document.title = byId('title').textContent = parts.title;
  const [size, total] = [bytes.length, parts.names.length].map((n) => n.toLocaleString('en'));
  byId('size').textContent = `${size} bytes, ${total} parts`;
  Object.assign(byId('error'), { hidden: !parts.error, textContent: parts.error?.message });
  byId('tree').focus();
  draw();
  if (!parts.error) return;
  const showError = (): void => {
    hex.reveal(Math.floor(page.stop / 16));
    choose({ part: parts.failed.at(-1)!, byte: page.stop });
  };
  byId('error').addEventListener('click', showError);
  showError();
}
