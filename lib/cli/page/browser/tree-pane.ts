import type { Kit } from '../html';
import type { Page } from './start';

/** @internal */
export interface TreePane {
  draw(): void;
  /** Scrolls to a part, or to the closed part that hides it. */
  reveal(part: number): void;
  /** Opens every part above this one. */
  uncover(part: number): void;
}

/** @internal The parts, one to a row. */
export function treePane(kit: Kit, page: Page): TreePane {
  const { element } = kit;
  const { parts } = page;
  const { parents, ends, names, values, bitLengths } = parts;
  const pane = document.getElementById('tree')!;
  const closed = new Set<number>();
  let shown: number[] = [];

  const isLeaf = (part: number): boolean => ends[part] === part + 1;
  const visible = (part: number): number =>
    parts.lineage(part).find((each) => closed.has(each)) ?? part;

  function list(): void {
    shown = [];
    for (let part = 0; part < parents.length; part = closed.has(part) ? ends[part] : part + 1) {
      shown.push(part);
    }
  }

  function rowOf(part: number): number {
    const wanted = visible(part);
    let low = 0;
    for (let high = shown.length - 1; low < high;) {
      const middle = (low + high) >> 1;
      if (shown[middle] < wanted) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  function toggle(part: number): void {
    if (!closed.delete(part)) closed.add(part);
    list();
  }

  function isPointed(part: number): boolean {
    if (!page.pointed) return false;
    if (part === visible(page.pointed.part)) return true;
    // Bit fields share a byte, and pointing at it means them all.
    const { byte } = page.pointed;
    const shares = page.pointer === 'hex' && isLeaf(part);
    return shares && byte >= parts.from(part) && byte < parts.to(part);
  }

  function drawRow(row: number): HTMLElement {
    const part = shown[row];
    const located = parts.located(part);
    const bits = bitLengths[located];
    const level = parts.lineage(part).length;
    const look = parts.failed.includes(part) ? 'failed' : names[part][0] === '(' ? 'unnamed' : '';
    const twist = isLeaf(part)
      ? element('span', `twist swatch ${parts.hue(part)}`)
      : element('span', 'twist', closed.has(part) ? '▸' : '▾');
    twist.style.marginLeft = `${2 * Math.min(level - 1, 12)}ch`;
    twist.ariaHidden = 'true';
    const isKind = !isLeaf(part) && /^[A-Z]/.test(values[part]);
    const value = element('span', isKind ? 'value kind' : 'value', values[part]);
    const made = element(
      'div',
      'row',
      twist,
      element('span', 'label', element('span', look, names[part]), value),
      element('span', 'at', `0x${parts.from(located).toString(16)}`),
      element('span', 'size', bits % 8 ? `${bits} bit${bits > 1 ? 's' : ''}` : `${bits / 8}`),
    );
    made.id = `part-${part}`;
    made.role = 'treeitem';
    made.ariaLevel = `${level}`;
    made.ariaSelected = `${part === page.chosen.part}`;
    if (!isLeaf(part)) made.ariaExpanded = `${!closed.has(part)}`;
    made.classList.toggle('chosen', part === page.chosen.part);
    made.classList.toggle('pointed', isPointed(part));
    return made;
  }

  list();
  const rows = kit.virtualRows(kit, pane, () => shown.length, drawRow);

  const partOf = (event: Event): number =>
    Number((event.target as HTMLElement).closest('.row')?.id.slice('part-'.length) ?? -1);
  pane.addEventListener('pointermove', (event) => {
    const part = partOf(event);
    page.point(part < 0 ? undefined : { part, byte: parts.from(parts.located(part)) }, 'tree');
  });
  pane.addEventListener('pointerdown', (event) => {
    const part = partOf(event);
    if (part < 0) return;
    event.preventDefault();
    pane.focus();
    if ((event.target as HTMLElement).matches('.twist') && !isLeaf(part)) toggle(part);
    page.choosePart(part);
  });

  /** Acts on a key, and returns the part to go to. */
  function press(key: string, part: number): number | undefined {
    const step = { Home: -Infinity, End: Infinity }[key] ?? rows.stepOf(key);
    if (step) return shown[Math.max(Math.min(rowOf(part) + step, shown.length - 1), 0)];
    const open = !isLeaf(part) && !closed.has(part);
    if (key === 'ArrowLeft' && !open) return Math.max(parents[part], 0);
    if (key === 'ArrowRight' && open) return part + 1;
    if (!['ArrowLeft', 'ArrowRight', 'Enter', ' '].includes(key)) return undefined;
    if (!isLeaf(part)) toggle(part);
    return part;
  }
  pane.addEventListener('keydown', (event) => {
    const next = event.altKey ? undefined : press(event.key, Math.max(page.chosen.part, 0));
    if (next === undefined) return;
    event.preventDefault();
    page.choosePart(next);
  });

  return {
    draw() {
      rows.draw();
      pane.setAttribute('aria-activedescendant', `part-${page.chosen.part}`);
    },
    reveal: (part) => rows.reveal(rowOf(part)),
    uncover(part) {
      if (parts.lineage(parents[part]).filter((each) => closed.delete(each)).length) list();
      rows.draw();
    },
  };
}
