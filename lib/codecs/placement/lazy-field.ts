import type { WriteProgram } from '../../compile/write-program';
import type { ByteWindow, Cursor } from '../../io/cursor';
import { BinaryError } from '../../io/errors';
import type { Fields } from '../../io/frame';
import type { Input } from '../../io/input';
import { badArgument } from '../../io/options';
import { Wrapper } from '../core/coder';
import type { Binder } from '../core/factory';
import { laziesOf, Lazy } from '../core/lazy';
import { DELAYS } from '../core/traits';
import { Field } from '../model/field';
import type { Draft } from '../writing/draft';
import type { EmittedField } from '../writing/emitted-field';
import { arrangementOf } from './arrangement';
import { unpackPlace } from './layout';
import { type Delay, delayOf, readLater } from './put-off';
import { surveyOf } from './survey';

/** What a lazy field needs of its `@At`. */
interface At {
  lazyHome(cursor: Cursor): ByteWindow;
}

/** The hidden place of a value that could not be read. It tells which layout has its bytes. */
const UNREAD = 'unreadable';

/** Reads all of a field on first access, its condition too. */
class Delayed extends Wrapper {
  readonly passesOn = true;

  constructor(
    private readonly field: Field,
    private readonly at: At,
    private readonly delay: Delay,
  ) {
    super(field.coder, field);
    this.traits |= DELAYS;
  }

  read(input: Input): unknown {
    const home = this.at.lazyHome(input);
    const survey = surveyOf(home, input.shared);
    // The layout was made without it, and so has its bytes among the gaps.
    if (survey?.settled) survey.note(input, UNREAD, home.keeper!.origin, home.keeper!.origin);
    return readLater(input, (cursor) => this.load(cursor, home), this.delay, home);
  }

  private load(cursor: Input, home: ByteWindow): unknown {
    const { when, initial, coder } = this.field;
    const here = cursor.fork();
    // Generated code keeps its marks to itself. Nothing goes by them any more.
    cursor.frame.marks ??= [];
    const start = home.keeper?.origin ?? home.start;
    try {
      return when && !when.ask(cursor) ? initial : coder.read(cursor);
    } catch (error) {
      // After generated code, the coders have another try.
      if (cursor.shared.settling && !cursor.compiled)
        surveyOf(home, here.shared)?.note(here, UNREAD, start, start);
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
    delay: Delay,
  ) {
    super(eager.name, new Delayed(eager, at, delay), false);
  }

  override valueIn(self: Fields): unknown {
    return laziesOf(self)?.at(self, this.name) ?? self[this.name];
  }

  override write(draft: Draft, value: unknown): void {
    const home = this.at.lazyHome(draft);
    arrangementOf(draft, home);
    home.ownsRest = true;
    if (value instanceof Lazy && this.staysUnread(draft, home, value)) return;
    this.eager.write(draft, value instanceof Lazy ? value.resolve() : value);
  }

  /** The bytes of a value that cannot be read are saved as a gap, which holds if nothing moves. */
  private staysUnread(draft: Draft, home: ByteWindow, lazy: Lazy): boolean {
    const arrangement = arrangementOf(draft, home);
    if (draft.fresh || !arrangement.oldPlace(unpackPlace(draft.kept(UNREAD)))) return false;
    const bookmark = draft.bookmark();
    (home.after ??= []).push(() => {
      if (arrangement.isUnmoved) return;
      let cause: unknown;
      try {
        lazy.load();
      } catch (error) {
        cause = error;
      }
      const why = cause instanceof BinaryError ? cause.reason : 'its offsets form a cycle';
      const reason = `the edit moves bytes, and this value cannot follow them since it cannot be read: ${why}`;
      bookmark.resume(() => draft.fail('CONFLICT', reason, undefined, cause));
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
  return new LazyField(field, at, delayOf(binder, field));
}
