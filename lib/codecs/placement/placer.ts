import type { Input } from '../../io/input';
import type { Placer } from '../core/traits';
import { arrangementOf } from './arrangement';
import { surveyOf } from './survey';

/** @internal */
export const PLACER: Placer = {
  arrange: arrangementOf,
  claimRest({ home, shared }: Input) {
    if (surveyOf(home, shared)) home.reach = home.end;
  },
};
