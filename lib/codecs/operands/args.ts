import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import type { Cursor, UserFunction } from '../../io/cursor';
import type { Input } from '../../io/input';
import type { Codec, Type } from '../../io/types';
import { type Coder, Wrapper } from '../core/coder';
import { CoderFactory, factoryOf } from '../core/factory';
import type { Draft } from '../writing/draft';
import { Callback } from './callback';
import { suppose } from './suppose';

/** A value whose callbacks get other `args` than those around it. */
class ArgsCoder extends Wrapper {
  constructor(
    inner: Coder,
    private readonly source: Callback,
  ) {
    super(inner, source);
  }

  read(input: Input): unknown {
    return withArgs(input, this.source.ask(input), () => this.inner.read(input));
  }

  write(draft: Draft, value: unknown): unknown {
    return withArgs(draft, suppose(this.source, draft), () => this.inner.write(draft, value));
  }

  override emitRead(code: ReadProgram): string {
    return emitWithArgs(code, this.source.emitAsk(code), () => this.inner.emitRead(code));
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    const args = this.source.emitForesee(code);
    const { window } = code;
    code.window = undefined;
    code.sized++;
    const written = emitWithArgs(code, args, () => this.inner.emitWrite(code, value));
    code.sized--;
    code.window = window;
    return written;
  }
}

function withArgs(cursor: Cursor, args: unknown, body: () => unknown): unknown {
  const outer = cursor.args;
  cursor.args = args;
  try {
    return body();
  } finally {
    cursor.args = outer;
  }
}

function emitWithArgs<T>(code: Program, args: string, body: () => T): T {
  const outer = code.let('io.args');
  let result: T;
  code.emit(`io.args=${args};`);
  code.confined++;
  code.block('try', () => (result = body()));
  code.confined--;
  code.emit(`finally{io.args=${outer}}`);
  return result!;
}

/** @internal */
export function argsCodec<T>(type: Type<T>, source: UserFunction): Codec<T> {
  const { make, measurable } = factoryOf(type);
  return new CoderFactory(
    (binder, count) => new ArgsCoder(make(binder, count), new Callback(binder, source)),
    measurable,
  );
}
