import { type Members, type Nest, type Place, take, TEXT, U8, U16 } from './origin-models';

// Fields for a nest of offsets that go by positions, by other instances or by later bytes.

type Extra = (members: Members, key: string) => void;

/** A field that the other reader finds wrong shows up in what it returns. */
function verify(self, key: string, stored: number, expected: number): void {
  if (stored !== expected) self[`wrong ${key}`] = [stored, expected];
}

/** A 16-bit field that a function derives. Without `expected`, only the library's paths check each other. */
function derived(source: (key: string) => string, expected?: (place: Place, derived) => number) {
  return (members: Members, key: string): void => {
    members.declare(key, `Derive(${source(key)})`, 'U16');
    members.readers.push((place, self, others) => {
      const value = expected?.(place, others);
      const stored = U16.read(place);
      verify(self, key, stored, value ?? stored);
    });
  };
}

const sumOf = (bytes: Uint8Array): number => bytes.reduce((sum, byte) => sum + byte, 0) & 255;

export const addSum: Extra = (members, key) => {
  members.declare(key, "Checksum('sum8')");
  members.readers.push((place, self, { start }) => {
    const sum = sumOf(place.bytes.subarray(start, place.at));
    place.used.fill(true, start, place.at);
    verify(self, key, U8.read(place), sum);
  });
};

const addTell: Extra = (members, key) => {
  members.declare(`${key}Tell`, 'Tell');
  const add = derived(
    () => `(it) => it.${key}Tell`,
    (place) => place.at - place.origin,
  );
  add(members, key);
};

const addAlign: Extra = (members, key) => {
  members.declare(key, 'Align(4)', 'U8');
  members.fields[key] = U8;
  members.readers.push((place, self) => {
    take(place, (place.origin - place.at) & 3);
    self[key] = U8.read(place);
  });
};

/** It is a 4, which is also a likely offset. */
const addPeeked: Extra = (members, key) => {
  members.declare(key, 'If((_, it) => it.remaining > 0 && it.peek(codec.u8) === 4)', 'U8');
  members.fields[key] = { ...U8, make: (random) => random.pick([4, undefined]) };
  members.readers.push((place, self) => {
    if (place.at < place.end && place.bytes[place.at] === 4) self[key] = U8.read(place);
  });
};

const addSumOfTargets: Extra = (members, key) => {
  members.add(`${key}Lead`, U8);
  members.declare(key, "Checksum('sum8', { targets: true })");
  members.readers.push((place) => {
    place.used.fill(true);
    take(place, 1);
  });
};

const addWholeSum: Extra = (members, key) => {
  members.declare(key, "Checksum('sum8', { whole: true })");
  members.readers.push((place, self) => {
    const stored = U8.read(place);
    place.used.fill(true);
    verify(self, key, stored, (sumOf(place.bytes) - stored) & 255);
  });
};

const plain =
  (nest: Nest): Extra =>
  (members, key) =>
    members.add(key, nest);

const byHand = (read: string, write: string): string =>
  `codec.custom({ read: (it) => it.${read}, write: (it, value) => it.${write} })`;

const viaHand = (type: string): string =>
  byHand(`read(${type})`, `write(value, { type: ${type} })`);

/** What follows its terminator is not marked as used, and so may become hidden bytes. */
const PADDED: Nest = {
  ...TEXT,
  code: 'codec.str({ length: 12 })',
  read: (place) => TEXT.read({ ...place, at: (place.at += 12) - 12 }),
};

/** Its last bits may become hidden ones. */
const THREE_BITS: Nest = {
  ...U8,
  code: viaHand('codec.bits(3)'),
  make: (random) => random.pick([1, 7]),
  read(place) {
    const value = place.bytes[place.at] >> 5;
    // The filler of unused bytes starts with the same bits as a 7.
    place.used[place.at++] ||= value !== 7;
    return value;
  },
};

const SAME = '{ decode: (it) => it, encode: (it) => it }';

/** Values that take a coder, or keep hidden bytes, or both. */
export const LEAVES: Nest[] = [
  PADDED,
  { ...PADDED, code: viaHand(PADDED.code) },
  { ...PADDED, code: `codec.sized(codec.process(${SAME}, ${PADDED.code}), { length: 12 })` },
  THREE_BITS,
];

export const EXTRAS: Extra[] = [
  addSum,
  addTell,
  addAlign,
  addPeeked,
  addSumOfTargets,
  derived(
    () => '(_, { parent }) => parent?.base ?? 7',
    (_, { parent }) => parent?.base ?? 7,
  ),
  derived(
    () => '(_, it) => it.remaining',
    (place) => place.end - place.at,
  ),
  derived(() => "(_, it) => it.sizeOf('a') + 256 * (it.offsetOf('a') & 127)"),
  derived(() => '(_, it) => it.index + 256 * (it.position & 127)'),
  plain({ ...U8, code: byHand('u8()', 'u8(value)') }),
  plain({ ...U8, code: viaHand('codec.u8') }),
  plain(THREE_BITS),
];

/** Those that suit only the top-level class. */
export const TOP_EXTRAS: Extra[] = [
  addWholeSum,
  derived(
    () => '(_, it) => it.window.size',
    (place) => place.bytes.length,
  ),
];
