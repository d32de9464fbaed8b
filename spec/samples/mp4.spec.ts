import { readFileSync } from 'node:fs';
import { Mp4 } from '../../samples/mp4/model';
import { be, bytes, program, saved, unchanged } from './support';

const box = (type, ...parts) => bytes(be(4, 8 + bytes(...parts).length), type, ...parts);
const nested = (types, ...parts) =>
  types.split(' ').reduceRight((inner, type) => box(type, inner), bytes(...parts));

function items(title) {
  const handler = box('hdlr', be(8, 0), 'mdirappl', be(9, 0));
  const list = nested('ilst \xa9nam data', be(4, 1), be(4, 0), Buffer.from(title));
  return nested('udta meta', be(4, 0), handler, list);
}

/** A movie whose index comes first, and names two chunks in `media`. */
function movie(userData, { width = 4, media = box('mdat', 'AAAABBBB') } = {}) {
  const index = (offsets) =>
    bytes(
      box('ftyp', 'isom'),
      box(
        'moov',
        nested(
          `trak mdia minf stbl ${width === 4 ? 'stco' : 'co64'}`,
          be(4, 0),
          be(4, 2),
          ...offsets.map((n) => be(width, n)),
        ),
        userData,
      ),
    );
  const start = index([0, 0]).length + media.indexOf('AAAA');
  return bytes(index([start, start + 4]), media);
}

describe.each([
  ['32-bit offsets', {}],
  ['64-bit offsets', { width: 8 }],
  ['a large box', { media: bytes(be(4, 1), 'mdat', be(8, 24), 'AAAABBBB') }],
  ['a box that runs to the end', { media: bytes(be(4, 0), 'mdatAAAABBBB') }],
  ['a box that was cut off', { media: bytes(be(4, 999), 'mdatAAAABBBB') }],
])('with %s', (_, options) => {
  test.each([
    [undefined, 'Été'],
    ['Old', 'A longer title'],
    ['A longer title', 'New'],
  ])('the chunk offsets follow when the title %p becomes %p', (before, after) => {
    const loaded = unchanged(Mp4, movie(before ? items(before) : '', options));
    expect(loaded.title).toBe(before);
    loaded.title = after;
    expect(saved(loaded)).toEqual(movie(items(after), options));
  });
});

test("QuickTime's title is changed where it is", () => {
  const text = (title) => nested('udta \xa9nam', be(2, title.length), be(2, 0), title);
  const loaded = Object.assign(unchanged(Mp4, movie(text('Old'))), { title: 'Newer' });
  expect(saved(loaded)).toEqual(movie(text('Newer')));
});

const keyed = (key, title) => [
  box('hdlr', be(8, 0), 'mdta', be(13, 0)),
  box('keys', be(4, 0), be(4, 2), box('mdta', 'make'), box('mdta', key)),
  box(
    'ilst',
    ...['Acme', title].map((text, i) => box(be(4, i + 1), box('data', be(4, 1), be(4, 0), text))),
  ),
];

/** By kind: what lies in `moov` and in its `udta`. */
test.each([
  ["Apple's keys", (title) => [box('meta', ...keyed('com.apple.quicktime.title', title)), '']],
  ["FFmpeg's keys", (title) => ['', box('meta', be(4, 0), ...keyed('title', title))]],
  ['3GP', (title) => ['', box('titl', be(4, 0), be(2, 0x15c7), title, [0])]],
])("the title of %s is read and changed, and gets a copy of iTunes' kind", (_, holders) => {
  const file = ([outer, inner], ...more) => movie(bytes(outer, box('udta', inner, ...more)));
  const loaded = unchanged(Mp4, file(holders('Old') as [Buffer, Buffer]));
  expect(loaded.title).toBe('Old');
  loaded.title = 'Newer';
  expect(saved(loaded)).toEqual(
    file(holders('Newer') as [Buffer, Buffer], items('Newer').subarray(8)),
  );
});

test('the media data cannot be removed while chunks lie in it', () => {
  const loaded = unchanged(Mp4, movie(''));
  loaded.boxes.pop();
  expect(() => saved(loaded)).toThrow(/which an edit has removed/);
});

test('a title is refused where it would break offsets that the model does not know', () => {
  const encrypted = unchanged(Mp4, movie(box('saio', 'offsets')));
  expect(() => (encrypted.title = 'A')).toThrow(/cannot follow/);
});

describe('the program', () => {
  const { file, path, run } = program('mp4');

  test('sets the title', () => {
    run(file('in.mp4', movie('')), 'A title', path('out.mp4'));
    expect(readFileSync(path('out.mp4'))).toEqual(movie(items('A title')));
  });
});
