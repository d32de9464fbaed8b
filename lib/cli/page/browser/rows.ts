import { element } from './dom';
import { ignoreOutdated } from './snapshot';

/** As in the style sheet. */
const HEIGHT = 22;
/** Browsers cap an element's height, so a longer list scrolls in proportion. */
const TALLEST = 8e6;

/** @internal A scrolling list of which only the visible rows exist. */
export class Rows {
  private readonly list = element('div', '');
  private readonly spacer = element('div', '');
  private readonly view = element('div', 'view', this.list);
  private top = 0;
  private scrolledTo = 0;
  private drawnCount = 0;
  private drawing = false;
  private dirty = false;

  constructor(
    private readonly pane: HTMLElement,
    private readonly count: () => number,
    private readonly makeRows: (rows: number[]) => HTMLElement[] | Promise<HTMLElement[]>,
  ) {
    pane.append(this.view, this.spacer);
    pane.addEventListener('scroll', () => {
      if (pane.scrollTop === this.scrolledTo || pane.hidden) return;
      this.scrolledTo = pane.scrollTop;
      this.top = Math.min(Math.round(this.scrolledTo * this.scale), this.range);
      this.draw();
    });
    // In proportion, one notch of the wheel would pass over many screens.
    const onWheel = (event: WheelEvent): void => {
      if (this.scale === 1 || event.ctrlKey || !event.deltaY) return;
      event.preventDefault();
      this.moveTo(this.top + event.deltaY * [1, HEIGHT, pane.clientHeight][event.deltaMode]);
      this.draw();
    };
    pane.addEventListener('wheel', onWheel, { passive: false });
    new ResizeObserver(() => {
      if (!pane.hidden) this.moveTo(this.top);
      this.draw();
    }).observe(pane);
  }

  /** The first row in view. */
  get first(): number {
    return Math.floor(this.top / HEIGHT);
  }

  set first(row: number) {
    this.moveTo(row * HEIGHT + (this.top % HEIGHT));
  }

  /** Draws soon. Rows may have to be fetched, and calls in the meantime make one more drawing. */
  draw(): void {
    this.dirty = true;
    if (this.drawing || this.pane.hidden) return;
    this.drawing = true;
    this.dirty = false;
    void this.paint()
      .catch(ignoreOutdated)
      .then(() => {
        this.drawing = false;
        if (this.dirty) this.draw();
      });
  }

  /** Scrolls to `first`, unless some row from there to `last` is in view already. */
  reveal(first: number, last = first): void {
    const { top } = this;
    const bottom = top + this.height - HEIGHT;
    const [from, to] = [first * HEIGHT, last * HEIGHT];
    if (to >= top && from <= bottom) return;
    // A neighbouring row slides in; a distant one lands where its surroundings show.
    if (from > bottom && from <= bottom + HEIGHT) this.moveTo(top + from - bottom);
    else if (from < top && from >= top - HEIGHT) this.moveTo(from);
    else this.moveTo(from - HEIGHT * Math.floor(this.pageRows / 3));
  }

  /** How many rows a key such as Page Down moves; undefined for any other key. */
  stepOf(key: string): number | undefined {
    const { pageRows } = this;
    const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -pageRows, PageDown: pageRows };
    return { ...steps, Home: -Infinity, End: Infinity }[key];
  }

  /** A hidden pane takes the height of the one that is shown in its place. */
  private get height(): number {
    return this.pane.parentElement!.querySelector('.pane:not([hidden])')!.clientHeight;
  }

  private get range(): number {
    return Math.max(this.count() * HEIGHT - this.height, 0);
  }

  private get scale(): number {
    return Math.max(this.range / (TALLEST - this.height), 1);
  }

  private get pageRows(): number {
    return Math.max(Math.floor(this.height / HEIGHT) - 1, 1);
  }

  private moveTo(position: number): void {
    this.drawnCount = this.count();
    this.spacer.style.height = `${Math.min(this.drawnCount * HEIGHT, TALLEST)}px`;
    this.top = Math.max(Math.min(position, this.range), 0);
    this.pane.scrollTop = this.top / this.scale;
    this.scrolledTo = this.pane.scrollTop;
  }

  private async paint(): Promise<void> {
    this.view.style.height = `${this.height}px`;
    this.view.style.marginBottom = `-${this.height}px`;
    if (this.drawnCount !== this.count() || this.top > this.range) this.moveTo(this.top);
    const { first, top } = this;
    const length = Math.min(this.pageRows + 3, this.count() - first);
    const rows = await this.makeRows(Array.from({ length }, (_, i) => first + i));
    this.list.style.transform = `translateY(${first * HEIGHT - top}px)`;
    this.list.replaceChildren(...rows);
  }
}
