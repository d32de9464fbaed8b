import type { Input } from '../../io/input';
import type { Placer } from '../core/traits';
import { arrangementOf } from './arrangement';
import { withOwnTable } from './table/own-table';
import { surveyOf } from './survey';
import { writeWithTable } from './table/writer';

/** @internal */
export const PLACER: Placer = {
  arrange: arrangementOf,
  writeWithTable,
  withOwnTable,
  claimRest({ home, shared }: Input) {
    if (surveyOf(home, shared)) home.reach = home.end;
  },
};
