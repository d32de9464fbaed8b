import { clone, decode, encode, EncodeError, toHex } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { type Counts, Fault, withCompile } from './checks';
import {
  type Content,
  modelsFor,
  randomFile,
  randomStyle,
  randomText,
  type Style,
} from './layout-files';
import { Random } from './random';

const WAYS = ['without generated code', 'after JSON', 'from a clone'];

const treeOf = (value) => value.tree ?? value;

const contentOf = ({ children }): Content[] =>
  children.map((node) => {
    const { id, name, label, data } = node;
    return { id, name, label, data: [...data], children: contentOf(node) };
  });

/** Makes the same random edits to a tree of nodes, or to its content, and tells what they were. */
function edit(
  tree,
  seed: number,
  { plain }: Style,
  nodeAt: (depth: number) => object,
  bytesOf: (list: number[]) => unknown,
) {
  const random = new Random(seed);
  const data = () => bytesOf([...Buffer.from(randomText(random))]);
  const label = () => (plain ? undefined : randomText(random));
  return random.list(random.int(1, 3), () => {
    let [parent, path] = [tree, ''];
    let index = random.int(0, 9) % (parent.children.length || 1);
    while (random.chance(0.5) && parent.children[index]?.children.length) {
      [parent, path] = [parent.children[index], `${path}${index}.`];
      index = random.int(0, parent.children.length - 1);
    }
    const { children } = parent;
    const kinds = ['id', 'name', 'label', 'data', 'remove', 'reverse', 'add', 'replace'];
    const kind = children.length ? random.pick(kinds) : 'add';
    if (kind === 'id') children[index].id = random.int(0, 255);
    else if (kind === 'name') children[index].name = random.chance(0.2) ? null : randomText(random);
    else if (kind === 'label') children[index].label = label();
    else if (kind === 'data') children[index].data = data();
    else if (kind === 'remove') children.splice(index, 1);
    else if (kind === 'reverse') children.reverse();
    else {
      const fields = { id: 7, name: randomText(random), label: label(), data: data() };
      children.splice(
        index,
        +(kind === 'replace'),
        Object.assign(nodeAt(path.split('.').length - 1), fields, { children: [] }),
      );
    }
    return `${kind} ${path}${index}`;
  });
}

/** Checks a file with random gaps, orders and sharing: as it is, and after random edits. */
export function checkLayout(seed: number, counts: Counts): void {
  const random = new Random(seed);
  const style = randomStyle(random);
  const { nodeAt, type } = modelsFor(style);
  const { bytes, content, gaps } = randomFile(random, style);
  const details: Record<string, string> = { style: JSON.stringify(style), file: toHex(bytes) };
  const count = (what: string) => (counts[what] = (counts[what] ?? 0) + 1);
  function demand(promise: string, expected: unknown, action: () => unknown): void {
    let actual;
    try {
      actual = JSON.stringify(action());
    } catch (error) {
      actual = `${error}`;
    }
    if (actual !== JSON.stringify(expected))
      throw new Fault(promise, { ...details, expected: JSON.stringify(expected), actual });
  }

  const load = (from = bytes) => decode(type as never, from) as object;
  const viaJson = (value) => fromPlain(type as never, JSON.parse(JSON.stringify(toPlain(value))));
  /** What saving gives in each way that must make no difference. */
  const saves = (change: (value) => unknown): (() => Uint8Array)[] => {
    const changed = (value) => (change(value), value);
    return [
      () => encode(changed(load())),
      () => withCompile(false, () => encode(changed(load()))),
      () => encode(changed(viaJson(load()))),
      () => encode(changed(clone(load()))),
    ];
  };

  count('cases');
  demand('a layout is read', content, () => contentOf(treeOf(load())));
  for (const save of saves(() => {}))
    demand('a layout saves back unchanged', toHex(bytes), () => toHex(save()));
  demand('a fresh layout reads back', content, () =>
    contentOf(treeOf(load(encode(load(), { placement: 'fresh' })))),
  );
  count('layouts saved unchanged');

  const expected = { children: structuredClone(content) };
  details.edits = edit(
    expected,
    seed,
    style,
    () => ({}),
    (list) => list,
  ).join(', ');
  const change = (value) =>
    edit(treeOf(value), seed, style, nodeAt, (list) => Uint8Array.from(list));
  const [first, ...others] = saves(change);
  let saved: Uint8Array;
  try {
    saved = first();
  } catch (error) {
    if (style.placement === 'fixed' && error instanceof EncodeError && error.code === 'CONFLICT')
      return void count('edited layouts: refused');
    throw new Fault('an edited layout saves', { ...details, error: `${error}` });
  }
  details.saved = toHex(saved);
  demand('an edited layout reads back', expected.children, () => contentOf(treeOf(load(saved))));
  if (!style.plain)
    demand(
      'an edited layout has its size',
      saved.length - 3 * +style.inside,
      () => treeOf(load(saved)).total,
    );
  demand('an edited layout keeps its gaps', [], () =>
    gaps.filter((gap) => !Buffer.from(saved).includes(Buffer.from(gap))),
  );
  demand('an edited layout saves back unchanged', details.saved, () => toHex(encode(load(saved))));
  for (const [index, save] of others.entries())
    demand(`an edit is saved alike ${WAYS[index]}`, details.saved, () => toHex(save()));
  demand('an edited layout reads back after JSON', expected.children, () => {
    const value = load();
    change(value);
    return contentOf(treeOf(load(encode(viaJson(value)))));
  });
  count('edited layouts: read back');
}
