import { printable } from '../../explain/text';
import { messageOf } from '../failure';
import type { Trace } from '../trace/trace';
import type { PackedTree } from './shared/protocol';
import type { Stop } from './shared/queries';

/** @internal */
export function stopOf({ error }: Trace): Stop | undefined {
  return error && { message: messageOf(error), offset: error.offset ?? 0 };
}

/** @internal The whole tree, for a page that has no server to ask. */
export function packTree(trace: Trace, title: string): PackedTree {
  const column = <T>(cell: (part: number) => T): T[] =>
    Array.from({ length: trace.count }, (_, part) => cell(part));
  return {
    title: printable(title),
    error: stopOf(trace),
    parents: column((part) => trace.parents[part]),
    names: column((part) => trace.label(part)),
    values: column((part) => trace.summary(part)),
    bitOffsets: column((part) => trace.bitOffsets[part]),
    bitLengths: column((part) => trace.bitLengths[part]),
    roles: column((part) => trace.roles[part]),
    failed: trace.failed,
    foldedTargets: trace.foldedTargets,
    decoded: Array.from(trace.decoded, ([part, bytes]) => [part, bytes.length]),
  };
}
