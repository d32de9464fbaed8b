import type { Kit } from '../html';

/** @internal A scrolling list of which only the visible rows exist. */
export interface Rows {
  draw(): void;
  /** Scrolls to `first`, unless some row from there to `last` is in view already. */
  reveal(first: number, last?: number): void;
  /** How many rows a key such as Page Down moves; undefined for any other key. */
  stepOf(key: string): number | undefined;
}

/** @internal */
export function virtualRows(
  { element }: Kit,
  pane: HTMLElement,
  count: () => number,
  drawRow: (row: number) => HTMLElement,
): Rows {
  const HEIGHT = 22;
  // Browsers cap an element's height, so a longer list scrolls in proportion.
  const TALLEST = 8e6;
  const list = element('div', '');
  const spacer = element('div', '');
  const view = element('div', 'view', list);
  pane.append(view, spacer);
  let top = 0;
  let scrolledTo = 0;
  let drawnCount = 0;

  const range = (): number => Math.max(count() * HEIGHT - pane.clientHeight, 0);
  const scale = (): number => Math.max(range() / (TALLEST - pane.clientHeight), 1);
  const page = (): number => Math.max(Math.floor(pane.clientHeight / HEIGHT) - 1, 1);

  function moveTo(position: number): void {
    top = Math.max(Math.min(position, range()), 0);
    pane.scrollTop = top / scale();
    scrolledTo = pane.scrollTop;
  }

  function draw(): void {
    view.style.height = `${pane.clientHeight}px`;
    view.style.marginBottom = `-${pane.clientHeight}px`;
    if (drawnCount !== count() || top > range()) {
      drawnCount = count();
      spacer.style.height = `${Math.min(drawnCount * HEIGHT, TALLEST)}px`;
      moveTo(top);
    }
    const first = Math.floor(top / HEIGHT);
    const length = Math.min(page() + 3, count() - first);
    list.style.transform = `translateY(${first * HEIGHT - top}px)`;
    list.replaceChildren(...Array.from({ length }, (_, i) => drawRow(first + i)));
  }

  pane.addEventListener('scroll', () => {
    if (pane.scrollTop === scrolledTo) return;
    scrolledTo = pane.scrollTop;
    top = Math.min(Math.round(scrolledTo * scale()), range());
    draw();
  });
  new ResizeObserver(draw).observe(pane);

  return {
    draw,
    reveal(first, last = first) {
      const bottom = top + pane.clientHeight - HEIGHT;
      const [from, to] = [first * HEIGHT, last * HEIGHT];
      if (to >= top && from <= bottom) return;
      // A neighbouring row slides in; a distant one lands where its surroundings show.
      if (from > bottom && from <= bottom + HEIGHT) moveTo(top + from - bottom);
      else if (from < top && from >= top - HEIGHT) moveTo(from);
      else moveTo(from - HEIGHT * Math.floor(page() / 3));
    },
    stepOf: (key) => ({ ArrowUp: -1, ArrowDown: 1, PageUp: -page(), PageDown: page() })[key],
  };
}
