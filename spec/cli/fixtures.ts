import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { fromHex } from 'bytetag';
import { makeFolder } from './command';

const MODELS = `
  import { Assert, codec, Field, If, LengthPrefixed, Magic, Skip, Str, U8, U16, U64 } from 'bytetag';
  export class Track {
    @U16 id = 0;
    @LengthPrefixed(8) @Str title = '';
  }
  @Magic('L') export class Head { @U8 version = 0; }
  export class Wide { @Skip(1) @U64 big = 0n; }
  export class Versioned { @If((_, { args }) => args?.long) @U16 extra?: number; }
  export class Nested { @Field(Track) track = new Track(); }
  export class Picky { @Assert((text) => { throw new Error(text); }) @Str text = ''; }
  export class Vague { @Field count = 0; }
  export const Text = codec.str();
  export const Numbers = codec.array(codec.u8);`;

/** Track 258, "hé". */
export const TRACK = fromHex('0201 03 68c3a9');

/** A folder with `models.ts` and `track.bin` in it, for the length of a suite. */
export function useProject() {
  const folder = makeFolder({ 'models.ts': MODELS, 'track.bin': TRACK });
  afterAll(() => rmSync(folder, { recursive: true }));
  const path = (name: string) => join(folder, name);
  return { folder, path, model: (name: string) => `${path('models.ts')}#${name}` };
}
