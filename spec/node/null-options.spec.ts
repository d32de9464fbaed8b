import fs from 'node:fs';
import { codec, decodeStream, encodeStream, fromHex, U8 } from 'bytetag';
import { createWriter, records, saveAll } from 'bytetag/node';
import { collect } from '../streams/support';
import { useFolder } from './support';

class Byte {
  @U8 value = 7;
}

describe.each([null, false])(
  '%s stands for no options, as it does in decode and encode',
  (none: never) => {
    test('in streams', async () => {
      expect(await collect(decodeStream(codec.u8, [fromHex('0102')], none))).toEqual([1, 2]);
      expect(await collect(encodeStream([new Byte()], none))).toEqual([fromHex('07')]);
    });

    describe('in files', () => {
      const place = useFolder();

      test('of records', async () => {
        const writer = createWriter(place.file, none);
        writer.write(new Byte());
        writer.close();
        expect([...records(codec.u8, place.file, none)]).toEqual([7]);
        await saveAll(records(Byte, place.file, none), `${place.file}.copy`, none);
        expect([...fs.readFileSync(`${place.file}.copy`)]).toEqual([7]);
      });
    });
  },
);
