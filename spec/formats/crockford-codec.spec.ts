import { fixedSizeOf } from 'bytetag';
import { FileId, fileId } from 'bytetag/formats/crockford';
import { failure, hexOf, read } from '../support/check';
import { throughJson, vector } from '../support/vectors';

test('a file identifier is 16 bytes, and Base 32 in JSON', () => {
  // The SHA-256 of "abc" starts with these 8 bytes.
  vector(fileId(), 'ba7816bf8f01cfea 0000000000000102', FileId.of(Buffer.from('abc'), 258));
  expect(throughJson(fileId(), 'ff'.repeat(16))).toBe(`${'Z'.repeat(25)}W`);
  expect(fixedSizeOf(fileId())).toBe(16);
  expect(failure(() => read(fileId(), '00')).code).toBe('END_OF_INPUT');
  expect(failure(() => hexOf('0', { type: fileId() })).reason).toBe(
    'expected a FileId, got a string',
  );
});
