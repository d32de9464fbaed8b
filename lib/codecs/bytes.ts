import { isBytes } from '../io/bytes';
import type { Input } from '../io/input';
import type { Output } from '../io/output';
import { afterBytes, Coder } from './coder';
import { type Count, readByteCount, writeCounted } from './count';
import type { Shape } from './shape';

/** @internal Raw bytes. */
export class BytesCoder extends Coder {
  readonly shape: Shape = { kind: 'bytes' };

  constructor(readonly count: Count | undefined) {
    super();
  }

  read(input: Input): Uint8Array {
    return input.own(readByteCount(input, this.count));
  }

  write(output: Output, value: unknown): void {
    if (!isBytes(value)) output.refuse('a Uint8Array', value);
    writeCounted(output, this.count, value);
  }

  override end(start: number): number {
    return afterBytes(start, this.count?.fixed ?? NaN);
  }
}
