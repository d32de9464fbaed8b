import { fromHex } from 'bytetag';
import { PNG } from 'pngjs';
import { recognise } from '../../lib/cli/samples/find';
import { bytetag } from './command';

const IMAGE = PNG.sync.write(new PNG({ width: 3, height: 2 }));

test('commands take a sample by name', async () => {
  const json = await bytetag(['decode', 'png', '-'], { stdin: IMAGE });
  expect(JSON.parse(json.out).chunks[0].data).toMatchObject({ width: 3, height: 2 });
  const saved = await bytetag(['encode', 'png', '-', '--out', '-'], { stdin: json.out });
  expect(saved.bytes).toEqual(IMAGE);
});

test('any class of a sample can be named', async () => {
  const { out } = await bytetag(['decode', 'png#Text', '-'], { stdin: 'Title\0Dawn' });
  expect(JSON.parse(out)).toEqual({ keyword: 'Title', text: 'Dawn' });
});

test.each([
  ['42745767 30303033', 'bitwig'],
  ['a1b2c3d4', 'pcap'],
  ['a1b23c4d', 'pcap'],
  ['d4c3b2a1', 'pcap'],
  ['4d3cb2a1', 'pcap'],
  ['89504e47 0d0a1a0a', 'png'],
  [`${'00'.repeat(257)}7573746172 00`, 'tar'],
  ['49492a00', 'tiff'],
  ['4d4d002b', 'tiff'],
  ['52494646 0a0d0000 57415645', 'wav'],
  ['52494646 0a0d0000 41564920', undefined],
  ['89504e47', undefined],
  ['', undefined],
])('a file that starts with %s is recognised as %s', (hex, name) => {
  expect(recognise(fromHex(hex))).toBe(name);
});
