import type { WriteProgram } from '../../compile/write-program';
import type { Cursor } from '../../io/cursor';
import { BinaryError } from '../../io/errors';
import type { Fields } from '../../io/frame';
import type { Input } from '../../io/input';
import { badArgument } from '../../io/options';
import { Wrapper } from '../core/coder';
import type { Binder } from '../core/factory';
import { Lazy } from '../core/lazy';
import { Field } from '../model/field';
import type { Draft } from '../writing/draft';
import type { EmittedField } from '../writing/emitted-field';
import { arrangementOf } from './arrangement';
import { readLater } from './jump';
import { unpackPlace } from './layout';
import { surveyOf } from './survey';

/** What a lazy field needs of its `@At`. */
interface At {
  atHome<T>(cursor: Cursor, action: () => T): T;
}

/** The hidden place of a value that could not be read. It tells which layout has its bytes. */
const UNREAD = 'unreadable';

/** Reads all of a field on first access, its condition too. */
class Delayed extends Wrapper {
  constructor(
    private readonly field: Field,
    private readonly at: At,
  ) {
    super(field.coder, field);
  }

  read(input: Input): unknown {
    return this.at.atHome(input, () => readLater(input, (cursor) => this.load(cursor), this.field));
  }

  private load(cursor: Input): unknown {
    const { when, initial, coder } = this.field;
    const here = cursor.fork();
    const { start } = here.home;
    try {
      return when && !when.ask(cursor) ? initial : coder.read(cursor);
    } catch (error) {
      if (cursor.shared.settling)
        surveyOf(here.home, here.shared)?.note(here, UNREAD, start, start);
      throw error;
    }
  }

  write(draft: Draft, value: unknown): unknown {
    return this.inner.write(draft, value);
  }
}

/** A field at an offset that is read on first access. */
class LazyField extends Field {
  constructor(
    private readonly eager: Field,
    private readonly at: At,
  ) {
    super(eager.name, new Delayed(eager, at), false);
  }

  override valueIn(self: Fields): unknown {
    return Lazy.at(self, this.name) ?? self[this.name];
  }

  override write(draft: Draft, value: unknown): void {
    this.at.atHome(draft, () => (arrangementOf(draft, draft.home).hasLazy = true));
    if (value instanceof Lazy && this.at.atHome(draft, () => this.staysUnread(draft, value)))
      return;
    this.eager.write(draft, value instanceof Lazy ? value.resolve() : value);
  }

  /** The bytes of a value that cannot be read are saved as a gap, which holds if nothing moves. */
  private staysUnread(draft: Draft, lazy: Lazy): boolean {
    const arrangement = arrangementOf(draft, draft.home);
    if (draft.fresh || !arrangement.oldPlace(unpackPlace(draft.kept(UNREAD)))) return false;
    const resume = draft.bookmark();
    (draft.home.after ??= []).push(() => {
      if (arrangement.isUnmoved) return;
      let cause: unknown;
      try {
        lazy.load();
      } catch (error) {
        cause = error;
      }
      const why = cause instanceof BinaryError ? cause.reason : 'its offsets form a cycle';
      const reason = `the edit moves bytes, and this value cannot follow them since it cannot be read: ${why}`;
      resume(() => draft.fail('CONFLICT', reason, undefined, cause));
    });
    return true;
  }

  override emitWrite(code: WriteProgram, value: string, derived?: EmittedField): void {
    this.eager.emitWrite(code, value, derived);
  }
}

/** @internal */
export function lazyField(field: Field, binder: Binder, at: At): Field {
  const { reserved, natural, alignBefore, alignAfter, skip } = binder.declared.get(binder.name)!;
  if (reserved ?? natural ?? alignBefore ?? alignAfter ?? skip)
    badArgument('a lazy field takes no bytes in sequence, so it cannot be skipped or padded');
  return new LazyField(field, at);
}
