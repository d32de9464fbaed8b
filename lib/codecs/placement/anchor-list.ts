import type { Keeper, SharedState } from '../../io/cursor';
import { hiddenBytes, hide } from '../../io/hidden';
import type { Input } from '../../io/input';
import { settle, standInFor } from '../../io/unsettled';
import type { Place } from './layout';

/** The bytes that the start and the end of an anchor take in the list. */
const ENTRY = 16;

const nameOf = (keeper: Keeper, origin: number): string => `${keeper.name}~${origin}`;

/** @internal The anchors that count from one origin. Their window lists them, since one that is removed cannot speak for itself. */
export class AnchorList {
  private readonly numbers: number[] = [];
  /** Set while the hidden bytes are a stand-in. */
  private isOwed = false;

  constructor(
    private readonly keeper: Keeper,
    private readonly origin: number,
    private readonly shared: SharedState,
  ) {}

  /** Takes absolute offsets. It waits, since a read that fails takes its checks back. */
  expect(start: number, end: number): void {
    if (start !== end) (this.shared.checks ??= []).push(() => this.add(start, end));
  }

  private add(start: number, end: number): void {
    const { keeper, origin, numbers } = this;
    numbers.push(start - origin, end - origin);
    if (!this.isOwed) this.owe(keeper.holder ?? (this.shared.loose ??= {}));
  }

  private owe(holder: object): void {
    const { keeper, origin, numbers } = this;
    const name = nameOf(keeper, origin - keeper.origin);
    this.isOwed = true;
    const make = (): void => {
      const view = new DataView(new ArrayBuffer(8 * numbers.length));
      numbers.forEach((number, i) => view.setFloat64(8 * i, number));
      hide(keeper.holder ?? this.shared.loose ?? holder, name, new Uint8Array(view.buffer));
      this.isOwed = false;
    };
    hide(holder, name, standInFor(make));
  }
}

/** @internal The list for the current origin, if anything can keep one. */
export function anchorListOf({ home: { keeper }, origin, shared }: Input): AnchorList | undefined {
  if (!keeper) return undefined;
  const byOrigin = (keeper.anchors ??= new Map()) as Map<number, AnchorList>;
  if (!byOrigin.has(origin)) byOrigin.set(origin, new AnchorList(keeper, origin, shared));
  return byOrigin.get(origin);
}

/** @internal The places of the anchors that were read, of an origin that lay so far into a window. */
export function anchorsRead(keeper: Keeper, origin: number): Place[] {
  const hidden = keeper.hidden ?? hiddenBytes.get(keeper.holder!);
  settle(hidden?.get(nameOf(keeper, origin)));
  const list = hidden?.get(nameOf(keeper, origin));
  if (!list) return [];
  const view = new DataView(list.buffer, list.byteOffset);
  return Array.from({ length: Math.floor(list.length / ENTRY) }, (_, i) => ({
    start: view.getFloat64(ENTRY * i),
    end: view.getFloat64(ENTRY * i + 8),
  }));
}
