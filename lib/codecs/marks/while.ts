import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import type { UserFunction } from '../../io/cursor';
import type { Input } from '../../io/input';
import type { Codec, Type } from '../../io/types';
import { type ArrayParts, endedLayer } from '../containers/array';
import type { Ending } from '../containers/ending';
import { type Binder, factoryOf, type Layer } from '../core/factory';
import { JUDGES, Part } from '../core/traits';
import { copyQuickly } from '../writing/copier';
import type { Draft } from '../writing/draft';
import { RepeatedTest } from './repeated-test';

/** Ends an array where a test fails before an element. */
class WhileEnding extends Part implements Ending {
  constructor(private readonly test: RepeatedTest) {
    super();
    this.include(test);
    this.traits |= JUDGES;
  }

  goesOn(input: Input): boolean {
    return !!this.test.ask(input);
  }

  startWriting(draft: Draft): (goesOn: boolean) => void {
    return (goesOn) => {
      if (!!this.test.foresee(draft, goesOn) === goesOn) return;
      const reason = goesOn
        ? 'the test fails before this element, so a reader would end the array early'
        : 'the test still holds after the last element, so a reader would look for another';
      draft.complain('BAD_VALUE', reason);
    };
  }

  emitBreak(code: ReadProgram): void {
    code.emit(`if(!${this.test.emitAsk(code)})break;`);
  }

  emitAfterElement(code: WriteProgram, start: string): void {
    this.test.emitHolds(code, start);
  }

  emitEnd(code: WriteProgram): void {
    copyQuickly(code);
    this.test.emitFails(code, code.levels.at(-2) === code.owner);
  }
}

/** @internal */
export function whileLayer(test: UserFunction): Layer {
  const bind = (binder: Binder): ArrayParts => ({
    ending: new WhileEnding(new RepeatedTest(binder, test)),
  });
  return endedLayer(bind, { test });
}

/** @internal */
export function whileCodec<T>(element: Type<T>, test: UserFunction): Codec<T[]> {
  return whileLayer(test).wrap(factoryOf(element), {}) as Codec<T[]>;
}
