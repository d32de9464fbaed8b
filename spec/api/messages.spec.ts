import { BinaryReader, codec, Length, Size, Str } from 'bytetag';
import { failure, hexOf, make, read } from '../support/check';

test('text that is too long counts its terminator where it needs one', () => {
  class Names {
    @Length(4) @Str fixed = '';
    @Size(4) @Str({ terminator: 0 }) ended = '';
    @Size(4) @Str({ terminator: 0, encoding: 'utf-16le' }) wide = '';
  }
  const reason = (properties) => failure(() => hexOf(make(Names, properties))).reason;
  expect(reason({ fixed: 'abcde' })).toBe('"abcde" takes 5 bytes, too many for 4');
  expect(reason({ ended: 'abcd' })).toBe(
    '"abcd" takes 5 bytes with its terminator, too many for 4',
  );
  expect(reason({ wide: 'ab' })).toBe('"ab" takes 6 bytes with its terminator, too many for 4');
});

test('a seek says what it would leave', () => {
  const seeking = codec.custom({ read: (reader) => reader.seek(16).u8(), write() {} });
  const long = '00'.repeat(32);
  expect(failure(() => read(codec.sized(seeking, { prefix: 8 }), `04${long}`)).reason).toBe(
    'cannot seek to 16, outside the size window, which runs from 1 to 5',
  );
  expect(
    failure(() => new BinaryReader(new Uint8Array(32)).skip(2).window(4).seek(16)).reason,
  ).toBe('cannot seek to 16, outside the size window, which runs from 0 to 4');
  expect(failure(() => read(seeking, '00')).reason).toBe('cannot seek to 16, outside the data');
});
