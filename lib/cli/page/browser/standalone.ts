// The script of a page that `explain` wrote, which holds the bytes and the whole tree.
import type { Ask, PackedTree } from '../shared/protocol';
import { Queries } from '../shared/queries';
import { Tree } from '../shared/tree';
import { byId } from './dom';
import { Page } from './page';
import { Snapshot } from './snapshot';

/** Takes a block of gzipped Base64 out of the page. */
function unpack(id: string): Response {
  const text = atob(byId(id).textContent!);
  byId(id).remove();
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip')));
}

async function start(): Promise<void> {
  const all = new Uint8Array(await unpack('packed-bytes').arrayBuffer());
  const packed = (await unpack('packed-tree').json()) as PackedTree;
  const { names, values, title, error } = packed;
  let at = packed.decoded.reduce((left, [, size]) => left - size, all.length);
  const bytes = all.subarray(0, at);
  const decoded = new Map(
    packed.decoded.map(([part, size]) => [part, all.subarray(at, (at += size))]),
  );
  const tree = new Tree({
    ...packed,
    decoded,
    count: names.length,
    label: (part) => names[part],
    summary: (part) => values[part],
  });
  const queries = new Queries(tree, bytes.length, title, error);
  const ask: Ask = async (question, ...args) => Reflect.apply(queries[question], queries, args);
  new Page(new Snapshot(bytes, queries.outline, ask, async (part) => decoded.get(part)!));
}

void start();
