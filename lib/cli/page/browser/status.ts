import type { PartInfo } from '../shared/queries';
import { byteReadings, wordReadings } from '../shared/readings';
import { byId, counted, element, hex } from './dom';
import type { PaneHost } from './pane-host';

type Content = (Node | string)[];

function fact(name: string, value: unknown): Content {
  return [element('i', '', name), `${value}`];
}

function describe({ path, summary, from, bitOffset, bitLength: bits }: PartInfo): Content {
  const bit = bitOffset % 8;
  const digits = /^\d{2,}n?$/.test(summary) && BigInt(summary.replace('n', '')).toString(16);
  return [
    element('b', '', path),
    element('span', 'value', digits ? `${summary} (0x${digits})` : summary),
    ...fact('offset', from + (bit ? `, bit ${bit}` : '')),
    ...fact('length', bit || bits % 8 ? counted(bits, 'bit') : counted(bits / 8, 'byte')),
  ];
}

function tableRow(tag: string, title: string, cells: string[]): HTMLElement {
  return element(
    'tr',
    '',
    element('th', '', title),
    ...cells.map((text) => Object.assign(element(tag, '', text), { title: text })),
  );
}

/** @internal Describes the selection or the part, and what the bytes at the cursor could be. */
export function drawStatus({ snapshot, pointed, chosen, selection }: PaneHost): void {
  const { part, byte } = pointed ?? chosen;
  const detail: Content = [];
  if (selection) {
    const { from, to } = selection;
    const size = `${counted(to - from, 'byte')} (0x${hex(to - from)})`;
    detail.push(element('mark', '', `Selected 0x${hex(from)} to 0x${hex(to - 1)}, ${size}`));
  }
  if (part && snapshot.outline.modelled) detail.push(...describe(part));
  else if (snapshot.outline.modelled) detail.push('No field holds this byte');
  byId('detail').replaceChildren(...detail);

  const at = selection && !pointed ? selection.from : byte;
  const bytes = snapshot.bytes.subarray(at);
  const facts = [['at', `${at} (0x${hex(at)})`], ...byteReadings(bytes)];
  byId('byte').replaceChildren(...facts.flatMap(([name, value]) => fact(name, value)));
  const [little, big] = [true, false].map((order) => wordReadings(bytes, order));
  byId('readings').replaceChildren(
    tableRow(
      'th',
      '',
      little.map(([name]) => name),
    ),
    tableRow(
      'td',
      'little',
      little.map(([, value]) => value),
    ),
    tableRow(
      'td',
      'big',
      big.map(([, value]) => value),
    ),
  );
}
