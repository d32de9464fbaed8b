import type { Coder } from '../core/coder';
import type { Model } from '../model/model';
import type { Draft } from '../writing/draft';
import type { Asker } from './asker';

/** @internal Stands in for a coder's `write`. It keeps no way back, and throws wherever the coder would need one. */
export type Step = (draft: Draft, value: unknown, asker: Asker) => unknown;

/** @internal Gives the step of a coder in a field of `holder`, unless that rules a shortcut out. */
export type Planner = (coder: Coder, holder: Model) => Step | undefined;
