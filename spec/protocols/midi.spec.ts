import {
  Bytes,
  Capture,
  codec,
  type Context,
  decode,
  encode,
  Field,
  fromHex,
  If,
  Length,
  LengthPrefixed,
  Magic,
  Rest,
  SizePrefixed,
  Struct,
  Switch,
  U16,
  U32,
  U8,
  Varint,
} from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { type MidiData, parseMidi, writeMidi } from 'midi-file';
import { failure, make } from '../support/check';

const quantity = codec.varint({ bits: 28, endian: 'big' });

class Meta {
  @U8 type = 0;
  @LengthPrefixed(quantity) @Bytes data = new Uint8Array();
}

const [one, two] = [1, 2].map((length) => codec.array(codec.u8, { length }));
const sysex = codec.bytes({ prefix: quantity });

class Event {
  @Varint({ bits: 28, endian: 'big' }) delta = 0;
  @If((_, context) => context.peek(codec.u8) >= 0x80) @U8 stated?: number;

  @Capture(
    (self: Event, { previous }: Context<unknown, unknown, unknown, Event>) =>
      self.stated ?? previous?.status,
  )
  status!: number;

  @Switch(({ status }: Event) => (status < 0xf0 ? status & 0xf0 : status), {
    0x80: two,
    0x90: two,
    0xa0: two,
    0xb0: two,
    0xc0: one,
    0xd0: one,
    0xe0: two,
    0xf0: sysex,
    0xf7: sysex,
    0xff: Meta,
  })
  body: number[] | Uint8Array | Meta = [];
}

@Magic('MTrk')
class Track {
  @SizePrefixed(32) @Rest @Field(Event) events: Event[] = [];
}

@Struct({ endian: 'big' })
@Magic('MThd')
class Midi {
  @Magic(6) @U32 size = 6;
  @U16 format = 1;
  @U16 count = 0;
  @U16 division = 96;
  @Length('count') @Field(Track) tracks: Track[] = [];
}

const note = (deltaTime: number, noteNumber: number, channel = 0) =>
  ({ deltaTime, type: 'noteOn', channel, noteNumber, velocity: 64 }) as const;

const SONG: MidiData = {
  header: { format: 1, numTracks: 2, ticksPerBeat: 96 },
  tracks: [
    [
      { deltaTime: 0, type: 'trackName', text: 'x'.repeat(200) },
      { deltaTime: 0, type: 'setTempo', microsecondsPerBeat: 500_000 },
      { deltaTime: 0, type: 'endOfTrack' },
    ],
    [
      { deltaTime: 0, type: 'programChange', channel: 0, programNumber: 5 },
      { deltaTime: 0, type: 'programChange', channel: 0, programNumber: 6 },
      note(0, 60),
      note(128, 62),
      note(0x0fffffff, 64),
      note(0, 65, 1),
      { deltaTime: 1, type: 'sysEx', data: [0x7e, 0xf7] },
      { deltaTime: 0, type: 'pitchBend', channel: 2, value: 0 },
      { deltaTime: 0, type: 'endOfTrack' },
    ],
  ],
};

const fileOf = (running: boolean) => Uint8Array.from(writeMidi(SONG, { running }));

test.each([true, false])('a file with running status %s reads, and saves back', (running) => {
  const midi = decode(Midi, fileOf(running));
  const { events } = midi.tracks[1];
  expect(events.map(({ status }) => status)).toEqual([
    0xc0, 0xc0, 0x90, 0x90, 0x90, 0x91, 0xf0, 0xe2, 0xff,
  ]);
  expect(events.map(({ delta }) => delta)).toEqual(SONG.tracks[1].map((it) => it.deltaTime));
  expect(events.filter(({ stated }) => !stated)).toHaveLength(running ? 3 : 0);
  expect(encode(midi)).toEqual(fileOf(running));
  expect(encode(fromPlain(Midi, toPlain(midi)))).toEqual(fileOf(running));
});

test('after an edit, midi-file reads the new events', () => {
  const midi = decode(Midi, fileOf(true));
  const { events } = midi.tracks[1];
  events[2].stated = 0x93;
  events.splice(3, 0, make(Event, { delta: 300, body: [61, 64] }));
  midi.tracks.shift();
  const { header, tracks } = parseMidi(encode(midi));
  expect(header.numTracks).toBe(1);
  expect(tracks[0].slice(2, 5)).toMatchObject([note(0, 60, 3), note(300, 61, 3), note(128, 62, 3)]);
});

test('a data byte that would pass for a status is refused', () => {
  const midi = decode(Midi, fileOf(true));
  midi.tracks[1].events[3].body = [0x90, 64];
  expect(failure(() => encode(midi)).path).toBe('Midi.tracks[1].events[3].stated');
});

test('a track cannot start with a running status', () => {
  const file = fromHex('4d546864 00000006 0000 0001 0060 4d54726b 00000003 00 3c40');
  expect(failure(() => decode(Midi, file))).toMatchObject({
    code: 'UNKNOWN_TAG',
    path: 'Midi.tracks[0].events[0].body',
    offset: 23,
  });
});
