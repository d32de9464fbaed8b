// Hands the lower rooms what they need from those above them, which they may not import.
import { countCodec } from '../codecs/count';
import { generator } from '../codecs/generated';
import { codec } from '../codecs/index';
import { force } from '../codecs/lazy';
import { nested, readRoot } from '../codecs/root';
import { generateReader, generateWriter } from '../compile/index';
import { type Seam, seam } from '../io/seam';
import { coderOf } from '../schema/models';
import { isCompiling } from './configure';
import { writeValue } from './records';
import { coderFor, fixedSizeOf } from './types';

generator.reader = generateReader;
generator.writer = generateWriter;

Object.assign(seam, {
  read(input, type, turn) {
    const coder = coderOf(type);
    if (turn !== undefined) return nested(input, turn, () => force(coder.read(input)));
    input.compiled = isCompiling();
    return readRoot(input, coder);
  },
  write(output, value, type, turn) {
    const coder = coderFor(value, type);
    if (turn === undefined) writeValue(output, coder, value);
    else nested(output, turn, () => coder.write(output, value));
  },
  fixedSize: fixedSizeOf,
  str: codec.str,
  prefix: countCodec,
} satisfies Seam);
