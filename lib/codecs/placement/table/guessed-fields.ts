import type { Level } from '../../../compile/program';
import type { WriteProgram } from '../../../compile/write-program';
import { assumption, emitPath } from '../../writing/emitted-copy';
import { derivationsOf, type EmittedField } from '../../writing/emitted-field';

/** Whether anything has looked at an instance that a field lies in. */
function isLookedAt({ holders }: EmittedField): boolean {
  return holders.some(({ uses }) => uses!.any);
}

/** The variable of the index of a field's guess. */
function guessOf({ value }: EmittedField): string {
  return `${value}_guess`;
}

/**
 * The derived fields of a `TableProgram`. An instance with offsets cannot be written again by itself, so
 * a field that cannot simply be patched starts from one of the table's guesses.
 * @internal
 */
export class GuessedFields {
  private readonly offsets = new Set<EmittedField>();

  /** `guesses` is the expression of those. */
  constructor(
    private readonly code: WriteProgram,
    private readonly guesses: string,
  ) {}

  /**
   * Leaves a field of the nearest instance to be filled in as an offset. Unless it `mayWait`, its guess
   * is written. `typed` gives a number the field's type. Returns the variable of the guess, and a
   * test, for when all is emitted, of whether anything has gone by that.
   */
  takeOver(
    field: EmittedField,
    mayWait: boolean,
    typed: (number: string) => string,
  ): [guess: string, isSeen: () => boolean] {
    const { code } = this;
    const { value, settled, isOpen, target } = field;
    const isInSight = code.isSeen([]);
    const isSeen = (): boolean => !mayWait || field.sources > 1 || isLookedAt(field) || isInSight();
    const ifSeen = (seen: string, unseen: string): string =>
      code.defer(() => (isSeen() ? seen : unseen));
    field.sources++;
    const start = this.emitStart(field, typed(`Number(${value})||0`));
    if (!this.offsets.has(field)) field.prepare(ifSeen(start, `var ${guessOf(field)}=0;`));
    this.offsets.add(field);
    // A negative one counts from the end. The table proves only the guess, not what else has derived the field.
    const isOther = ifSeen(`${value}!==${this.emitValue(field)}`, `!${isOpen}`);
    code.giveUpIf(`${emitPath(code.instance!.given, target.path)}<0||${isOther}`);
    if (mayWait) code.emit(ifSeen('', `${isOpen}=false;`));
    field.close();
    code.emit(`${settled}=true;`);
    code.instance!.afterwards.push(() =>
      code.giveUpIf(ifSeen(this.emitIsUnproven(field), 'false')),
    );
    return [guessOf(field), isSeen];
  }

  /** Follows an instance's last field. A count or a key that has turned out stale then takes another run. */
  finish(level: Level): void {
    const { code, guesses } = this;
    const { retry, own = [] } = derivationsOf(code, level) ?? {};
    const fields = own.filter((it) => it.sources && !this.offsets.has(it));
    const mayBeStale = (it: EmittedField): boolean =>
      !it.coder || isLookedAt(it) || !!level.marks || code.contexts + code.calls > 0;
    if (!retry || retry.isPossible || !fields.some(mayBeStale)) return;
    for (const field of fields) {
      field.prepare(this.emitStart(field, field.value));
      code.giveUpIf(this.emitIsUnproven(field));
    }
    const corrections = fields.map((it) => `${guesses}.correct(${guessOf(it)},${it.value}),`);
    retry.otherwise = `${corrections.join('')}${guesses}.isDoubted=true`;
  }

  private emitValue(field: EmittedField): string {
    return `${this.guesses}.values[${guessOf(field)}]`;
  }

  /** The statements that give a field its guess. */
  private emitStart(field: EmittedField, first: string): string {
    const { value, target } = field;
    const guess = this.emitValue(field);
    const take = `var ${guessOf(field)}=${this.guesses}.take(${first});`;
    return `${take}if(${value}!==${guess}){${value}=${guess};${assumption(this.code, target.path, value)}}`;
  }

  /** Where nothing has derived a field, it must keep what it holds. */
  private emitIsUnproven({ settled, value, target }: EmittedField): string {
    return `!${settled}&&${value}!==${emitPath(this.code.instance!.given, target.path)}`;
  }
}
