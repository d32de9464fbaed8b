// Without generated code, most of the coders' time goes into their ways back: from a stale field, a wrong guess or
// an error. A shortcut writes the usual values without those. Like generated code it names no error, and gives up.
import { isForbidden } from '../../compile/evaluate';
import { isCompiling } from '../../compile/generate';
import { GIVE_UP } from '../../compile/program';
import type { Fields } from '../../io/frame';
import type { ArrayCoder } from '../containers/array';
import type { SwitchCoder } from '../containers/switch';
import type { Coder } from '../core/coder';
import { CAPTURES, JUMPS, LOOKS_UP, MARKS, OVERLAYS, POOLED } from '../core/traits';
import type { WindowCoder } from '../layout/window';
import { Model } from '../model/model';
import { BytesCoder } from '../values/bytes';
import { type Draft, NO_CODE } from '../writing/draft';
import { DraftFrame, type Notes } from '../writing/draft-frame';
import { Asker } from './asker';
import { arrayStep, bytesStep, windowStep } from './containers';
import { InstanceSteps } from './instance';
import type { Step } from './step';
import { switchStep } from './union';

/** After giving up, a shortcut leaves so many values to the coders, and twice as many each time that it does so in a row. */
const [LEAST_REST, MOST_REST] = [1, 1024];

/** Whatever leaves a note wants another pass. */
const NO_NOTES = {
  get(): undefined {},
  set(): never {
    throw GIVE_UP;
  },
} as unknown as Notes;

/** How much is left to the end of a window or of the pass, when it would be too late to give up. */
function countPending({ failures, checks, lastly }: Draft): number {
  return failures.length + checks.length + lastly.length;
}

class Shortcut {
  private rest = 0;
  private nextRest = LEAST_REST;

  constructor(readonly steps: InstanceSteps) {}

  /** Returns whether it has written an instance. If not, the draft is as it was. */
  write(draft: Draft, self: Fields): boolean {
    if (draft.code === NO_CODE || draft.free || (this.rest && this.rest--)) return false;
    const { frame, failures, outdated, relocated } = draft;
    const [failed, pending] = [failures.length, countPending(draft)];
    const checkpoint = draft.checkpoint();
    try {
      draft.frame = new DraftFrame(frame, self, NO_NOTES);
      const corrected = this.steps.write(draft, draft.frame, new Asker(draft));
      if (!corrected && countPending(draft) === pending) {
        this.nextRest = LEAST_REST;
        return true;
      }
    } catch {
      // The coders meet the same trouble, and name it or mend it.
    }
    checkpoint.undo();
    failures.length = failed;
    Object.assign(draft, { outdated, relocated });
    this.rest = this.nextRest;
    this.nextRest = Math.min(2 * this.rest, MOST_REST);
    return false;
  }
}

function planned(model: Model): Shortcut | null {
  if (model.shortcut !== undefined) return model.shortcut as Shortcut | null;
  // A model that holds itself has none.
  model.shortcut = null;
  const { manual, packed, origin, finishers, collector, inside } = model;
  if (manual || packed || origin || finishers.length || collector) return null;
  if (inside & (JUMPS | OVERLAYS | CAPTURES | MARKS | POOLED)) return null;
  const steps = InstanceSteps.of(model, stepOf);
  return steps ? (model.shortcut = new Shortcut(steps)) : null;
}

function modelStep(model: Model): Step | undefined {
  const { steps } = planned(model) ?? {};
  if (!steps) return undefined;
  const { onlyRun } = model;
  const type = model.prototype.constructor;
  return (draft, value, asker) => {
    const self = value as Fields;
    if (self.constructor !== type) return model.write(draft, self);
    draft.closeBits();
    const fits = draft.frame.depth < draft.limits.depth;
    if (fits && onlyRun?.write(draft, self, model.le ?? draft.le)) return undefined;
    return steps.write(draft, draft.enter(self), asker);
  };
}

function ownStep(coder: Coder, holder: Model): Step | undefined {
  if (coder instanceof Model) return modelStep(coder);
  if (coder instanceof BytesCoder) return bytesStep(coder);
  const { structure } = coder;
  if (structure === 'array') return arrayStep(coder as ArrayCoder, holder, stepOf);
  if (structure === 'window') return windowStep(coder as WindowCoder, holder, stepOf);
  return structure === 'switch' ? switchStep(coder as SwitchCoder, holder, stepOf) : undefined;
}

/** Any other coder does its own work, unless it might change a field further up, which could not be taken back. */
function stepOf(coder: Coder, holder: Model): Step | undefined {
  const byCoder: Step = (draft, value) => coder.write(draft, value);
  return ownStep(coder, holder) ?? (coder.traits & LOOKS_UP ? undefined : byCoder);
}

/** @internal The shortcut of a model, where no code may be generated. */
export function shortcutOf(model: Model): Shortcut | null {
  return isCompiling() && !isForbidden() ? null : planned(model);
}
