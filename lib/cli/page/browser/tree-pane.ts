import type { PartInfo } from '../shared/queries';
import { byId, element, hex, nearest } from './dom';
import { Folds, isLeaf } from './folds';
import { lookOf } from './looks';
import type { PaneHost } from './pane-host';
import { Rows } from './rows';
import type { Snapshot } from './snapshot';

const TOGGLING_KEYS = ['ArrowLeft', 'ArrowRight', 'Enter', ' '];

/** @internal The parts, one to a row. */
export class TreePane {
  private readonly pane = byId('tree');
  private readonly rows: Rows;
  private folds = new Folds();
  /** The parts that were drawn last, and the read that they belong to. */
  private drawn: { parts: PartInfo[]; snapshot?: Snapshot } = { parts: [] };

  constructor(private readonly page: PaneHost) {
    const { pane } = this;
    this.rows = new Rows(
      pane,
      () => this.count,
      async (rows) => {
        const { snapshot } = page;
        const parts = await snapshot.parts(rows.map((row) => this.folds.partAt(row)));
        this.drawn = { parts, snapshot };
        if (snapshot.outline.modelled) return parts.map((part) => this.row(part));
        return [element('div', 'row hint', 'No model. Start one: bytetag new NAME --from FILE')];
      },
    );

    pane.addEventListener('pointermove', (event) => {
      this.actOn(event, (part) => {
        const byte = page.snapshot.here(part)?.from ?? page.chosen.byte;
        page.point(part && { part, byte, pane: 'tree' });
      });
    });
    pane.addEventListener('mousedown', (event) => {
      const target = event.target as HTMLElement;
      if (!target.closest('.row') || event.button) return;
      event.preventDefault();
      pane.focus();
      this.actOn(event, async (part) => {
        if (!part) return;
        if (target.matches('.twist')) this.folds.toggle(part);
        await page.choosePart(part);
      });
    });
    pane.addEventListener('keydown', (event) => {
      const { key, altKey } = event;
      if (altKey || !(this.rows.stepOf(key) || TOGGLING_KEYS.includes(key))) return;
      event.preventDefault();
      page.act(async () => {
        const from = page.chosen.part ?? (await page.snapshot.part(0))!;
        await page.choosePart((await page.snapshot.part(this.press(key, from)))!);
      });
    });
  }

  draw(): void {
    this.rows.draw();
    this.pane.setAttribute('aria-activedescendant', `part-${this.page.chosen.part?.id}`);
  }

  /** Scrolls to a part, or to the closed part that hides it. */
  reveal(part: PartInfo): void {
    this.rows.reveal(this.folds.rowOf(this.folds.visible(part)));
  }

  uncover(part: PartInfo): void {
    this.folds.uncover(part);
    this.reveal(part);
  }

  /** Finds the closed parts and the rows in view in another read. The result puts them in place. */
  async prepare(next: Snapshot): Promise<() => void> {
    const follow = (parts: PartInfo[]): Promise<number[]> =>
      next.ask(
        'follow',
        parts.map(({ trail }) => trail),
      );
    const [closed, inView] = await Promise.all([
      follow(this.folds.parts),
      follow(this.drawn.parts),
    ]);
    const folds = new Folds(await next.parts(closed.filter((id) => id >= 0)));
    // The chosen row stays where it is, or else the first one that is still there.
    const chosen = this.drawn.parts.findIndex(({ id }) => id === this.page.chosen.part?.id);
    const row = inView[chosen] >= 0 ? chosen : inView.findIndex((id) => id >= 0);
    const anchor = await next.part(inView[row] ?? -1);
    return () => {
      this.folds = folds;
      if (anchor && !this.pane.hidden) this.rows.first = folds.rowOf(folds.visible(anchor)) - row;
    };
  }

  private get count(): number {
    return this.folds.rowOf(this.page.snapshot.outline.parts);
  }

  /** Acts on the part under the pointer, unless that is of a read that has been replaced. */
  private actOn(event: Event, action: (part: PartInfo | undefined) => void | Promise<void>): void {
    const { parts, snapshot } = this.drawn;
    const row = (event.target as HTMLElement).closest('.row');
    const part = parts.find(({ id }) => row?.id === `part-${id}`);
    this.page.act(() => action(snapshot?.file === this.page.snapshot.file ? part : undefined));
  }

  /** Acts on a key, and returns the part to go to. */
  private press(key: string, part: PartInfo): number {
    const { folds } = this;
    const step = this.rows.stepOf(key);
    if (step) {
      const row = folds.rowOf(folds.visible(part)) + step;
      return folds.partAt(nearest(row, this.count));
    }
    const open = !isLeaf(part) && !folds.has(part.id);
    if (key === 'ArrowLeft' && !open) return part.above.at(-1) ?? 0;
    if (key === 'ArrowRight' && open) return part.id + 1;
    folds.toggle(part);
    return part.id;
  }

  private isPointed(part: PartInfo): boolean {
    const { pointed } = this.page;
    if (!pointed?.part) return false;
    if (part.id === this.folds.visible(pointed.part)) return true;
    // Bit fields share a byte, and pointing at it means them all.
    const shares = pointed.pane === 'hex' && isLeaf(part) && part.space === pointed.part.space;
    return shares && pointed.byte >= part.from && pointed.byte < part.to;
  }

  private row(part: PartInfo): HTMLElement {
    const { id, label, summary, bitLength: bits, above } = part;
    const closed = this.folds.has(id);
    const chosen = id === this.page.chosen.part?.id;
    const look = part.failed ? 'failed' : label[0] === '(' ? 'unnamed' : '';
    const twist = element(
      'span',
      'twist',
      isLeaf(part) ? element('span', `swatch ${lookOf(id, part.role)}`) : closed ? '▸' : '▾',
    );
    twist.style.marginLeft = `${2 * Math.min(above.length, 12)}ch`;
    twist.ariaHidden = 'true';
    const isKind = !isLeaf(part) && /^[A-Z]/.test(summary);
    const value = element('span', isKind ? 'value kind' : 'value', summary);
    const made = element(
      'div',
      'row',
      twist,
      element('span', 'label', element('span', look, label), value),
      element('span', 'at', `${part.space ? '+' : ''}0x${hex(part.from)}`),
      element('span', 'size', bits % 8 ? `${bits} bit${bits > 1 ? 's' : ''}` : `${bits / 8}`),
    );
    made.id = `part-${id}`;
    made.role = 'treeitem';
    made.ariaLevel = `${above.length + 1}`;
    made.ariaSelected = `${chosen}`;
    if (!isLeaf(part)) made.ariaExpanded = `${!closed}`;
    made.classList.toggle('chosen', chosen);
    made.classList.toggle('pointed', this.isPointed(part));
    return made;
  }
}
