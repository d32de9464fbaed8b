import { GIVE_UP } from '../../compile/program';
import { type Integer, putInteger } from '../../io/integer';
import { type DerivedPath, LOOKS, LOOKS_UP } from '../core/traits';
import { looksInitial } from '../layout/condition';
import type { Field } from '../model/field';
import type { Model } from '../model/model';
import { findRuns, type ScalarRun } from '../model/scalar-run';
import { Callback } from '../operands/callback';
import type { Operand } from '../operands/field-ref';
import { assume } from '../writing/copy';
import type { DerivedField } from '../writing/derived-field';
import type { Deriver } from '../writing/deriver';
import type { Draft } from '../writing/draft';
import type { DraftFrame, Guesses } from '../writing/draft-frame';
import type { Asker } from './asker';
import type { Planner, Step } from './step';

/** A derived integer, whose bytes are written once its instance is complete. */
class PendingInteger implements Guesses<DerivedField> {
  readonly name: string;
  at = 0;
  le = true;

  constructor(
    readonly field: DerivedField,
    readonly integer: Integer,
    readonly next: PendingInteger | undefined,
  ) {
    this.name = field.target.name;
  }
}

function reserve(draft: Draft, name: string): void {
  let pending = draft.frame.derived as PendingInteger;
  while (pending.name !== name) pending = pending.next!;
  draft.startBytes();
  pending.at = draft.take(pending.integer.size);
  pending.le = draft.le;
}

function seemsPresent(value: unknown, draft: Draft): boolean {
  if (draft.kept('absent') ?? draft.kept('present')) throw GIVE_UP;
  return (value ?? null) !== null;
}

function isPresent(draft: Draft, when: Operand, value: unknown, asker: Asker): boolean {
  return when instanceof Callback
    ? asker.foresee(when, Boolean, seemsPresent, value)
    : !!when.ask(draft);
}

/** What the loop needs of a `Field`, in one shape for all kinds. A pending integer has no `step`. */
interface Planned extends Pick<Field, 'name' | 'reserved' | 'packed' | 'when' | 'initial'> {
  step: Step | undefined;
  run: ScalarRun | undefined;
}

/** @internal The twin of `Model.writeFields`. A derived field that is no plain integer is written as it stands, and must prove right. */
export class InstanceSteps {
  private readonly looks: boolean;

  private constructor(
    private readonly model: Model,
    private readonly fields: Planned[],
    private readonly integers: { target: DerivedPath; integer: Integer }[],
  ) {
    this.looks = !!(model.inside & (LOOKS | LOOKS_UP));
  }

  static of(model: Model, plan: Planner): InstanceSteps | undefined {
    const integers = model.derivedFields.flatMap((target) => {
      const field = model.fields.find(({ name }) => name === target.name);
      const integer = field?.scalar && field.coder.integer;
      return integer ? { target, integer } : [];
    });
    const targets = integers.map(({ target }) => target);
    const runs = findRuns(model.fields, targets);
    const fields: Planned[] = [];
    for (const [i, { name, reserved, packed, when, initial, coder }] of model.fields.entries()) {
      const step = plan(coder, model);
      if (!step || (when && !(when instanceof Callback) && when.traits & LOOKS_UP))
        return undefined;
      const isDerived = targets.some((it) => it.name === name);
      fields.push({
        name,
        reserved,
        packed,
        when,
        initial,
        step: isDerived ? undefined : step,
        run: runs[i],
      });
    }
    return new InstanceSteps(model, fields, integers);
  }

  /** Writes the instance of a frame that has just been entered. */
  write(draft: Draft, frame: DraftFrame, asker: Asker): unknown {
    const { model, integers } = this;
    const { le, position } = draft;
    frame.model = model;
    frame.watched ||= this.looks;
    draft.le = model.le ?? le;
    let pending: PendingInteger | undefined;
    for (let i = 0; i < integers.length; i++) {
      const { target, integer } = integers[i];
      const field = new (target.deriver as Deriver).DerivedField(draft, frame, target);
      pending = new PendingInteger(field, integer, pending);
    }
    frame.derived = pending;
    this.writeFields(draft, frame, asker);
    for (; pending; pending = pending.next) {
      const { at, integer, field } = pending;
      if (!putInteger(draft.bytes, at, integer, pending.le, field.value)) throw GIVE_UP;
      field.settled = true;
    }
    if (model.validate) model.vet(draft, position);
    draft.le = le;
    draft.frame = frame.parent!;
    return frame.self !== frame.given && draft.frame.watched ? frame.self : undefined;
  }

  private writeFields(draft: Draft, frame: DraftFrame, asker: Asker): void {
    const { fields } = this;
    for (let i = 0; i < fields.length; i++) {
      const field = fields[i];
      const { name, step, run, when } = field;
      if (run?.write(draft, frame.self!, draft.le)) {
        i += run.count - 1;
        continue;
      }
      frame.key = name;
      frame.bitRuns = 0;
      if (!step) {
        reserve(draft, name);
        continue;
      }
      const value = frame.self![name];
      if (when && !isPresent(draft, when, value, asker)) {
        if (looksInitial(value, field.initial)) continue;
        throw GIVE_UP;
      }
      if (!field.packed) draft.startBytes();
      const written = step(draft, value, asker);
      if (written !== undefined && written !== value && !field.reserved)
        assume(frame, [name], written);
    }
    frame.key = '';
    frame.bitRuns = 0;
    draft.closeBits();
    frame.key = undefined;
  }
}
