import { copyBytes, NO_BYTES } from '../io/bytes';
import { type Hidden, hide, hides, hidingOf, mappedBytes } from '../io/hidden';
import { evaluate } from './evaluate';

/** Scraps share slabs of this size, and none takes more than a sixteenth. */
const SLAB = 4096;

const pool = { slab: NO_BYTES, used: SLAB };

/**
 * A few hidden bytes of one field, as generated code keeps them. A `Map` and a `Uint8Array` for each
 * record would cost many times as much as reading it, so those are made only when a coder asks.
 * @internal
 */
export class Scrap {
  constructor(
    readonly place: string,
    readonly slab: Uint8Array,
    /** The index in the slab; or for up to four bytes, the bytes themselves, the first lowest. */
    readonly at: number,
    readonly size: number,
    readonly earlier: Scrap | undefined,
  ) {}

  /** As `Hidden.get`, but the result may be one of the caller's `spares`, which are by size. */
  get(place: string, spares: Uint8Array[]): Uint8Array | undefined {
    const scrap = scrapAt(this, place);
    if (!scrap) return undefined;
    const { slab, at, size } = scrap;
    if (size > 32) return slab.subarray(at, at + size);
    return scrap.copyTo((spares[size] ??= new Uint8Array(size)), 0, size);
  }

  copyTo(bytes: Uint8Array, start: number, size: number): Uint8Array {
    const { slab, at } = this;
    if (size > 4) for (let i = 0; i < size; i++) bytes[start + i] = slab[at + i];
    else {
      if (size > 0) bytes[start] = at;
      if (size > 1) bytes[start + 1] = at >> 8;
      if (size > 2) bytes[start + 2] = at >> 16;
      if (size > 3) bytes[start + 3] = at >> 24;
    }
    return bytes;
  }
}

function scrapAt(scrap: Scrap | undefined, place: string): Scrap | undefined {
  while (scrap !== undefined && scrap.place !== place) scrap = scrap.earlier;
  return scrap;
}

/** @internal Writes the bytes that were kept at a place, if there are `size` of them. */
export function putKept(
  hidden: Scrap | Hidden,
  place: string,
  bytes: Uint8Array,
  start: number,
  size: number,
): void {
  if (hidden instanceof Scrap) {
    const scrap = scrapAt(hidden, place);
    if (scrap?.size === size) scrap.copyTo(bytes, start, size);
  } else {
    const kept = hidden.get(place);
    if (kept?.length === size) bytes.set(kept, start);
  }
}

/** Gives the `at` of a scrap of some bytes. */
function pack(bytes: Uint8Array, start: number, size: number): number {
  let at = 0;
  if (size <= 4) {
    for (let i = 0; i < size; i++) at |= bytes[start + i] << (8 * i);
    return at;
  }
  if (pool.used + size > SLAB) Object.assign(pool, { slab: new Uint8Array(SLAB), used: 0 });
  const { slab } = pool;
  for (at = pool.used; pool.used < at + size;) slab[pool.used++] = bytes[start++];
  return at;
}

function mapOf(scrap: Scrap): Hidden {
  const { place, size, earlier } = scrap;
  const hidden: Hidden = earlier ? mapOf(earlier) : new Map();
  return hidden.set(place, scrap.copyTo(new Uint8Array(size), 0, size));
}

/** @internal Hides the bytes between two indexes. */
export function keepCopy(
  self: object,
  place: string,
  bytes: Uint8Array,
  at: number,
  end: number,
): void {
  hide(self, place, copyBytes(bytes, at, end - at));
}

/** @internal How generated code gets at the hidden bytes of one class's instances. */
export interface ScrapStore {
  /** As `keepCopy`. It takes what it last returned for the instance, which saves a test. */
  keep(...given: [...Parameters<typeof keepCopy>, last?: Scrap]): Scrap | void;
  find(self: object): Scrap | Hidden | undefined;
}

// The scraps lie in a private field that is added to the instance, where nothing else can see it.
// Each class gets its own copy of this code, so that the engine meets one shape in each.
const SOURCE = `'use strict';const[Scrap,pool,hiding,hides,mapped,keepCopy,mapOf,pack]=k;
class S extends function(o){return o}{#s;
static find(o){return(#s in o?o.#s:undefined)??(hiding.mapped?mapped(o):undefined)}
static take(o){const s=#s in o&&o.#s;if(s){o.#s=undefined;return mapOf(s)}}
static keep(o,place,b,at,end,last){const n=end-at;
if(n>${SLAB / 16}||hiding.mapped&&mapped(o))return keepCopy(o,place,b,at,end);
if(last===undefined)new S(o);
hides.count=hides.count+1&0x3fffffff;hiding.any=hides.cheaply=true;
const packed=n===4?b[at]|b[at+1]<<8|b[at+2]<<16|b[at+3]<<24:pack(b,at,n);
return o.#s=new Scrap(place,n>4?pool.slab:undefined,packed,n,last)}}
hiding.take=S.take;return S`;

const stores = /* @__PURE__ */ new WeakMap<object, ScrapStore>();

/** @internal */
export function scrapStoreOf(prototype: object): ScrapStore {
  if (!stores.has(prototype)) {
    const parts = [Scrap, pool, hidingOf(prototype), hides, mappedBytes, keepCopy, mapOf, pack];
    const store = evaluate(SOURCE, parts) as ScrapStore | undefined;
    stores.set(prototype, store ?? { keep: keepCopy, find: mappedBytes });
  }
  return stores.get(prototype)!;
}
