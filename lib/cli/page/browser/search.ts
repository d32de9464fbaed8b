import { searchBytes } from '../shared/byte-search';
import { byId } from './dom';
import type { PaneHost, Span } from './pane-host';

type Step = 1 | -1;

/** A place to look. It goes to the next hit, or with `wrapped` the first, and says what that is. */
type Finder = (page: PaneHost, step: Step, wrapped: boolean) => Promise<string | undefined>;

function inBytes(query: string, as: { text: boolean; hex: boolean }, again: boolean): Finder {
  return async (page, step, wrapped) => {
    // A new search may find what is under the cursor.
    const start = wrapped ? -step * Infinity : page.chosen.byte + (again ? step : 0);
    let count = 0;
    let hit: (Span & { number: number }) | undefined;
    searchBytes(page.snapshot.bytes, query, as, (from, to) => {
      count++;
      if (step > 0 ? !hit && from >= start : from <= start) hit = { from, to, number: count };
    });
    if (!hit) return undefined;
    await page.chooseByte(hit.from, { from: hit.from, to: hit.to });
    return `${hit.number.toLocaleString('en')} of ${count.toLocaleString('en')} in the bytes`;
  };
}

function inFields(query: string): Finder {
  return async (page, step, wrapped) => {
    const { snapshot, chosen } = page;
    if (!snapshot.outline.modelled) return undefined;
    const edge = step > 0 ? 0 : snapshot.outline.parts - 1;
    const start = wrapped || !chosen.part ? edge : chosen.part.id + step;
    const part = await snapshot.part(await snapshot.ask('find', query, start, step));
    if (!part) return undefined;
    await page.choosePart(part);
    return 'in the fields';
  };
}

/** @internal The search box. It goes through the hits in the bytes, then those in the fields. */
export function enableSearch(page: PaneHost): void {
  const box = byId<HTMLInputElement>('search');
  const scope = byId<HTMLSelectElement>('scope');
  /** The finder of the last hit, until the query changes. */
  let current: number | undefined;

  async function find(query: string, within: string, step: Step): Promise<string | undefined> {
    if (within !== 'text' && /^@(\d+|0x[\da-f]+)$/i.test(query.trim())) {
      const byte = Number(query.trim().slice(1));
      if (byte >= page.snapshot.bytes.length) return undefined;
      await page.chooseByte(byte);
      return '';
    }
    const as = { text: within !== 'hex', hex: within !== 'text' };
    const finders = [
      ...(within === 'fields' ? [] : [inBytes(query, as, current !== undefined)]),
      ...(within === 'fields' || within === 'all' ? [inFields(query.trim())] : []),
    ];
    // A new search tries all of one finder before the next; a repeated one moves on at its end.
    const tries = finders.map((_, i): [number, boolean] => [
      ((current ?? -1) + 1 + i) % finders.length,
      true,
    ]);
    for (const [index, wrapped] of [[current ?? 0, false] as const, ...tries]) {
      const found = await finders[index](page, step, wrapped);
      if (!found) continue;
      current = index;
      return found;
    }
    return undefined;
  }

  function report(found: string | undefined): void {
    box.ariaInvalid = `${found === undefined}`;
    byId('found').textContent = found ?? 'not found';
  }

  for (const control of [box, scope]) {
    control.addEventListener('input', () =>
      page.act(() => {
        current = undefined;
        report('');
      }),
    );
  }
  box.addEventListener('keydown', (event) => {
    const [query, within] = [box.value, scope.value];
    if (event.key === 'Enter' && query.trim()) {
      page.act(async () => report(await find(query, within, event.shiftKey ? -1 : 1)));
    } else if (event.key === 'Escape') {
      event.preventDefault();
      document.querySelector<HTMLElement>('#side .pane:not([hidden])')!.focus();
    }
  });
  document.addEventListener('keydown', (event) => {
    if (event.key !== '/' || event.target instanceof HTMLInputElement) return;
    event.preventDefault();
    box.focus();
    box.select();
  });
}
