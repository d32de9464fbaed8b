import { Wrapper } from '../codecs/core/coder';
import { CoderFactory } from '../codecs/core/factory';
import { bindCount, type PrefixCount } from '../codecs/operands/count';
import type { Draft } from '../codecs/writing/draft';
import type { Input } from '../io/input';
import type { Codec, Prefix } from '../io/types';
import { passingCodec } from './passing';

class CountCoder extends Wrapper {
  constructor(private readonly count: PrefixCount) {
    super(count.coder);
  }

  read(input: Input): number {
    return this.count.read(input);
  }

  write(draft: Draft, value: unknown): void {
    this.count.write(draft, value as number);
  }
}

/** @internal A prefix by itself, as a number whatever its codec's own type. */
export function countCodec(prefix: Prefix): Codec<number> {
  return passingCodec(prefixAlone, { prefix });
}

function prefixAlone({ prefix }: { prefix: Prefix }): Codec<number> {
  return new CoderFactory(
    (binder) => new CountCoder(bindCount(binder, { prefix, deriver: undefined }) as PrefixCount),
  );
}
