import type { SwitchCoder } from '../containers/switch';
import { classOf } from '../containers/union';
import { LOOKS_UP } from '../core/traits';
import type { Model } from '../model/model';
import { Callback } from '../operands/callback';
import type { Planner, Step } from './step';

interface Case {
  type: unknown;
  step: Step;
}

/** @internal A `@Switch` that is a whole field. Without a case for its key, the step fails. */
export function switchStep(union: SwitchCoder, holder: Model, plan: Planner): Step | undefined {
  const { selector } = union;
  const cases = new Map(
    union.all().map((it) => [it, { type: classOf(it), step: plan(it, holder) } as Case]),
  );
  if ([...cases.values()].some(({ step }) => !step) || union.keepsKey) return undefined;
  const lookUp = (key: unknown): Case | undefined => cases.get(union.caseOf(key)!);
  const bySmallKey = Array.from({ length: 256 }, (_, key) => lookUp(key));
  const [ifTrue, ifFalse] = [true, false].map(lookUp);
  const caseOf = (key: unknown): Case | undefined => {
    if (typeof key === 'boolean') return key ? ifTrue : ifFalse;
    return (typeof key === 'number' && bySmallKey[key]) || lookUp(key);
  };
  if (selector instanceof Callback) {
    const classes = [...union.cases.values()]
      .map((it) => cases.get(it)!)
      .filter(({ type }) => type);
    const guess = (value: unknown): Case | undefined => {
      const type = (value as object | undefined)?.constructor;
      return classes.find((it) => it.type === type) ?? lookUp(union.keysFor(value)[0]);
    };
    return (draft, value, asker) =>
      asker.foresee(selector, caseOf, guess, value)!.step(draft, value, asker);
  }
  if (selector.traits & LOOKS_UP) return undefined;
  return (draft, value, asker) => {
    let found = caseOf(selector.setter!.peek(draft));
    // To ask for a key that suits says that it must stay.
    if (found?.type && found.type === (value as object).constructor) selector.ask(draft);
    else found = caseOf(union.deriveKey(draft, selector, value));
    return found!.step(draft, value, asker);
  };
}
