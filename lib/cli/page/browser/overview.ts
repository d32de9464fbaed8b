import { FIELD, RAW, SKIPPED, UNREAD } from '../shared/tree';
import { byId, counted, element } from './dom';
import { ROLE_CLASSES, ROLE_NAMES } from './looks';
import type { PaneHost } from './pane-host';
import type { Snapshot } from './snapshot';

/** Never rounds a little to none, nor most to all. */
function percent(count: number, size: number): string {
  const share = (100 * count) / size;
  if (share > 0 && share < 0.1) return '<0.1%';
  return share < 100 && share > 99.9 ? '>99.9%' : `${+share.toFixed(1)}%`;
}

/** @internal The file's size, the share of it that the model covers, and a map of the rest. */
export function drawOverview({ bytes, outline }: Snapshot): void {
  const { modelled, parts, totals, overview } = outline;
  const size = bytes.length;
  byId('size').textContent =
    `${counted(size, 'byte')}, ${modelled ? counted(parts, 'part') : 'no model'}`;
  byId('cover').hidden = !modelled || !size;

  const shares = [FIELD, RAW, SKIPPED, UNREAD]
    .filter((role) => totals[role])
    .map((role) => {
      const swatch = element('span', `swatch ${ROLE_CLASSES[role]}`);
      const share = element(
        'span',
        '',
        swatch,
        ` ${percent(totals[role], size)} ${ROLE_NAMES[role]}`,
      );
      return Object.assign(share, { title: counted(totals[role], 'byte') });
    });
  const covered = percent(totals[FIELD] + totals[RAW], size);
  byId('share').replaceChildren(element('b', '', `The model covers ${covered}`), ...shares);

  const canvas = byId<HTMLCanvasElement>('overview');
  canvas.width = overview.length;
  const context = canvas.getContext('2d')!;
  const style = getComputedStyle(canvas);
  const colours = ROLE_CLASSES.map((name) => style.getPropertyValue(`--${name}`));
  overview.forEach((role, slice) => {
    context.fillStyle = colours[role];
    context.fillRect(slice, 0, 1, 1);
  });
}

/** @internal */
export function enableOverview(page: PaneHost): void {
  const canvas = byId('overview');
  canvas.addEventListener('click', ({ offsetX }) => {
    const share = offsetX / canvas.clientWidth;
    page.act(() => page.chooseByte(Math.floor(share * page.snapshot.bytes.length)));
  });
}
