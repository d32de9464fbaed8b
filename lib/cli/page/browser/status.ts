import type { Kit } from '../html';
import type { Page, Spot } from './start';

/** @internal Describes a part, and the numbers that the bytes at the cursor could be. */
export function statusBar({ element }: Kit, { parts, bytes }: Page, { part, byte }: Spot): void {
  const fact = (name: string, value: unknown): (Node | string)[] => [
    element('i', '', name),
    `${value}`,
  ];
  const count = (n: number, unit: string): string => `${n} ${unit}${n === 1 ? '' : 's'}`;

  function describe(): (Node | string)[] {
    if (part < 0) return ['No field holds this byte'];
    const path = parts
      .lineage(part)
      .filter((each) => each === part || parts.names[each][0] !== '(')
      .map((each) => parts.names[each])
      .join('.')
      .replaceAll('.[', '[');
    const located = parts.located(part);
    const [bit, bits] = [parts.bitOffsets[located] % 8, parts.bitLengths[located]];
    const value = parts.values[part];
    const hex = /^\d{2,}n?$/.test(value) && BigInt(value.replace('n', '')).toString(16);
    return [
      element('b', '', path),
      element('span', 'value', hex ? `${value} (0x${hex})` : value),
      ...fact('offset', parts.from(located) + (bit ? `, bit ${bit}` : '')),
      ...fact('length', bit || bits % 8 ? count(bits, 'bit') : count(bits / 8, 'byte')),
    ];
  }

  const view = new DataView(bytes.buffer);
  const readers: [string, number, (little: boolean) => number | string][] = [
    ['u16', 2, (little) => view.getUint16(byte, little)],
    ['u32', 4, (little) => view.getUint32(byte, little)],
    ['f32', 4, (little) => view.getFloat32(byte, little).toPrecision(4)],
  ];
  const readings = readers
    .filter(([, size]) => byte + size <= bytes.length)
    .flatMap(([name, , read]) => [
      ...fact(`${name}le`, read(true)),
      ...fact(`${name}be`, read(false)),
    ]);
  if (byte < bytes.length) {
    readings.unshift(...fact(`byte ${byte}`, bytes[byte].toString(2).padStart(8, '0')));
  }
  document.getElementById('detail')!.replaceChildren(...describe());
  document.getElementById('readings')!.replaceChildren(...readings);
}
