import {
  bytes,
  errorResponse,
  str,
  zigzag,
  zigzagBytes,
  zigzagStr,
} from 'bytetag/formats/orientdb';
import { fromPlain } from 'bytetag/json';
import { failure, hexOf, read } from '../support/check';
import { vector } from '../support/vectors';

test('a length of -1 is null, and 0 is empty', () => {
  vector(str(), '00000002 6869', 'hi');
  vector(str(), '00000000', '');
  vector(str({ max: 0 }), 'ffffffff', null);
  vector(bytes(), '00000001 ff', Uint8Array.of(255));
  vector(bytes(), 'ffffffff', null);
  expect(failure(() => read(bytes({ max: 9 }), '7fffffff')).code).toBe('LIMIT');
});

test.each(['fffffffe', '80000000'])('the negative length %s is null too', (hex) => {
  for (const type of [str(), bytes(), str({ max: 0 })]) expect(read(type, hex)).toBeNull();
  expect(read(errorResponse(), `01 ${hex} 00000001 41 00 ${hex}`)).toEqual({
    exceptions: [{ className: null, message: 'A' }],
    serialized: null,
  });
});

test('records use zigzag', () => {
  [0, -1, 1, -2].forEach((value, stored) => vector(zigzag(), `0${stored}`, value));
  vector(zigzag({ as: 'bigint' }), 'ffffffffffffffffff01', -(2n ** 63n));
  vector(zigzagStr(), '04 6869', 'hi');
  vector(zigzagBytes(), `8001 ${'00'.repeat(64)}`, new Uint8Array(64));
  expect(failure(() => read(zigzagStr(), '01')).code).toBe('BAD_LENGTH');
});

test('an error response is a run of exceptions, and bytes', () => {
  const type = errorResponse();
  vector(type, '01 00000001 41 00000002 6e6f 01 00000001 42 ffffffff 00 00000002 aced', {
    exceptions: [
      { className: 'A', message: 'no' },
      { className: 'B', message: null },
    ],
    serialized: Uint8Array.of(0xac, 0xed),
  });
  vector(type, '00 ffffffff', { exceptions: [], serialized: null });
  expect(failure(() => read(type, '02')).message).toBe(
    'ErrorResponse.exceptions at byte 0 (0x0): expected the byte 0 or 1, got 2',
  );
  expect(failure(() => read(type, '01 00000000 00000005 41')).message).toBe(
    'ErrorResponse.exceptions[0].message at byte 9 (0x9): needs 5 bytes, 1 left',
  );
  const wrong = { exceptions: [{ className: 'A', message: 7 }], serialized: null };
  expect(failure(() => hexOf(wrong, { type })).path).toBe('ErrorResponse.exceptions[0].message');
  expect(() => fromPlain(type, wrong)).toThrow('exception 0 must have');
});
