import type { PartInfo } from '../shared/queries';
import { byId, nearest, say } from './dom';
import { HexPane } from './hex-pane';
import { gapList, type ListPane, stringList } from './list-pane';
import { drawOverview, enableOverview } from './overview';
import type { PaneHost, Span, Spot } from './pane-host';
import { enableSearch } from './search';
import { ignoreOutdated, type Snapshot } from './snapshot';
import { drawStatus } from './status';
import { TreePane } from './tree-pane';

/** @internal Makes the panes, and keeps them in step. */
export class Page implements PaneHost {
  chosen: Spot = { part: undefined, byte: 0 };
  pointed: PaneHost['pointed'];
  selection: Span | undefined;
  private readonly hex: HexPane;
  private readonly tree: TreePane;
  private readonly lists: ListPane[];
  private queue = Promise.resolve();

  constructor(public snapshot: Snapshot) {
    this.hex = new HexPane(this);
    this.tree = new TreePane(this);
    this.lists = [stringList(this), gapList(this)];
    enableSearch(this);
    enableOverview(this);
    for (const pane of ['hex', 'tree'] as const) {
      byId(pane).addEventListener('pointerleave', ({ relatedTarget }) => {
        // Drawing now would remove the row that the other pane's event is on its way to.
        if (!(relatedTarget as Element | null)?.closest('#hex, #tree'))
          this.act(() => this.point(undefined));
      });
    }
    for (const tab of tabs()) tab.addEventListener('click', () => showPane(paneOf(tab)));
    byId('error').addEventListener('click', () => this.act(() => this.chooseError()));
    byId('leave').addEventListener('click', () => this.act(() => this.leaveDecoded()));

    // The bars get their height before anything is scrolled into the room that they leave.
    this.describe();
    drawStatus(this);
    showPane(byId(snapshot.outline.modelled ? 'tree' : 'strings'));
    this.act(() => (snapshot.outline.error ? this.chooseError() : this.chooseByte(0)));
  }

  act(action: () => void | Promise<void>): void {
    this.queue = this.queue.then(action).catch(ignoreOutdated);
  }

  point(spot: Page['pointed']): void {
    if (spot?.part?.id === this.pointed?.part?.id && spot?.byte === this.pointed?.byte) return;
    this.pointed = spot;
    const part = this.snapshot.here(spot?.part);
    if (part) (spot!.pane === 'tree' ? this.hex : this.tree).reveal(part);
    this.draw();
  }

  async choosePart(part: PartInfo): Promise<void> {
    await this.turnTo(part);
    this.hex.reveal(part);
    this.choose({ part, byte: part.from });
  }

  async chooseByte(wanted: number, selection?: Span): Promise<void> {
    const byte = nearest(wanted, this.snapshot.bytes.length);
    const part = await this.snapshot.ownerOf(byte);
    this.hex.reveal({ from: byte, to: byte + 1 });
    this.choose({ part, byte }, selection);
  }

  /** Shows another read, and keeps the user's place: by the field's name, or else by its offset. */
  async replace(file: Snapshot): Promise<void> {
    const { part: old, byte: oldByte } = this.chosen;
    const { inside } = this.snapshot;
    const decoded = inside && (await file.part((await file.ask('follow', [inside.part.trail]))[0]));
    const next = decoded ? await file.around(decoded) : file;
    // In a file of another size, the selected offsets may hold other things.
    if (next.bytes.length !== this.snapshot.bytes.length) this.selection = undefined;
    const byte = nearest(oldByte, next.bytes.length);
    const same = old && next.here(await next.part((await next.ask('follow', [old.trail]))[0]));
    // A field that was chosen from its start is followed. Any other byte stays under the cursor.
    // Gaps all have one name, so they are not followed either.
    const follows =
      same &&
      old.label !== '(gap)' &&
      !this.selection &&
      oldByte === old.from &&
      next.outline.modelled;
    const chosen = follows
      ? { part: same, byte: same.from }
      : { part: await next.ownerOf(byte), byte };
    const adopt = await this.tree.prepare(next);

    this.snapshot = next;
    this.chosen = chosen;
    this.pointed = undefined;
    this.describe();
    adopt();
    this.draw();
  }

  private async chooseError(): Promise<void> {
    const part = await this.snapshot.part(this.snapshot.outline.error?.part ?? -1);
    if (!part) return;
    await this.turnTo(part);
    const { stop } = this.snapshot;
    this.hex.reveal({ from: stop, to: stop + 1 });
    this.choose({ part, byte: stop });
  }

  /** Shows the bytes that a part lies in. */
  private async turnTo(part: PartInfo): Promise<void> {
    if (this.snapshot.here(part)) return;
    this.snapshot = await this.snapshot.around(part);
    this.describe();
  }

  private async leaveDecoded(): Promise<void> {
    const field = await this.snapshot.part(this.snapshot.inside?.part.above.at(-1) ?? -1);
    if (field) await this.choosePart(field);
  }

  private choose(spot: Spot, selection?: Span): void {
    this.chosen = spot;
    this.selection = selection;
    this.pointed = undefined;
    if (spot.part) this.tree.uncover(spot.part);
    this.draw();
  }

  private describe(): void {
    const { title, error } = this.snapshot.outline;
    document.title = byId('title').textContent = title;
    say('error', error?.message);
    const field = this.snapshot.inside?.part.path.replace(/\.?\(decoded\)$/, '');
    byId('decoded').hidden = field === undefined;
    byId('decoded-from').textContent = `These are the decoded bytes of ${field || 'the file'}.`;
    drawOverview(this.snapshot);
  }

  private draw(): void {
    for (const pane of [this.hex, this.tree, ...this.lists]) pane.draw();
    drawStatus(this);
  }
}

function tabs(): HTMLElement[] {
  return Array.from(document.querySelectorAll<HTMLElement>('[role=tab]'));
}

function paneOf(tab: HTMLElement): HTMLElement {
  return byId(tab.getAttribute('aria-controls')!);
}

function showPane(pane: HTMLElement): void {
  for (const tab of tabs()) {
    tab.ariaSelected = `${paneOf(tab) === pane}`;
    paneOf(tab).hidden = paneOf(tab) !== pane;
  }
  pane.focus();
}
