// The small models of bench/shapes/, each as an array of records.
const fs = require('node:fs');
const path = require('node:path');
const { isDeepStrictEqual } = require('node:util');
const { checkBytes } = require('./check');
const { BENCH, compiledPath, requireBuilt, requireCompiled } = require('./paths');

const HOME = path.join(BENCH, 'shapes');
/** The file whose shapes every full run times. The others make up the vocabulary. */
const USUAL = 'files';

const shapeSources = () => fs.readdirSync(HOME).map((file) => path.join(HOME, file));

const load = (file) => require(compiledPath('legacy', path.join(HOME, `${file}.ts`)));

/** Every shape, as `{ file, name, limits }`. */
function listShapes() {
  return shapeSources().flatMap((source) => {
    const file = path.basename(source, '.ts');
    return Object.entries(load(file))
      .filter(([, shape]) => shape.Item)
      .map(([name, { limits = [4, 4] }]) => ({ file, name, limits }));
  });
}

/** The loops around a shape's own code. Like bytetag, the writer keeps its buffer and copies from it. */
function byHand({ Item, read, write, finish }, Root) {
  const output = Buffer.alloc(2 ** 24);
  const outputView = new DataView(output.buffer);
  return {
    read(bytes) {
      const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
      const items = new Array(view.getUint32(0, true));
      for (let i = 0, at = 4; i < items.length; i++)
        at = read(bytes, view, at, (items[i] = new Item()));
      const root = new Root();
      root.items = items;
      return root;
    },
    write({ items }) {
      outputView.setUint32(0, items.length, true);
      let at = 4;
      for (let i = 0; i < items.length; i++) at = write(output, outputView, at, items[i]);
      if (finish) at = finish(output, outputView, at, items);
      return new Uint8Array(output.subarray(0, at));
    },
  };
}

/** Returns a function from a count to the checked calls to time: `{ direction: { hand, bytetag } }`. */
function contestOf({ file, name }) {
  const { decode, encode, Field, LengthPrefixed } = requireBuilt('bytetag');
  const { Random, list, make } = requireCompiled('legacy', '.', 'random');
  const shape = load(file)[name];
  class Root {
    items = [];
  }
  for (const decorate of [Field(shape.Item), LengthPrefixed(32)]) decorate(Root.prototype, 'items');
  const hand = byHand(shape, Root);
  const read = (bytes) => decode(Root, bytes);
  const write = (value) => encode(value);
  const calls = (count) => {
    const random = new Random();
    const fresh = make(Root, {
      items: list(count, (i) => make(shape.Item, shape.make(random, i))),
    });
    const bytes = Buffer.from(hand.write(fresh).buffer);
    const [own, loaded] = [hand.read(bytes), read(bytes)];
    if (!isDeepStrictEqual(loaded, own)) throw new Error('wrong result: the values differ');
    for (const { items } of [own, loaded]) shape.edit?.(items);
    checkBytes(write(loaded), shape.edit ? hand.write(own) : bytes);
    if (!shape.loadedOnly) checkBytes(write(fresh), bytes);
    return {
      read: { hand: [hand.read, bytes], bytetag: [read, bytes] },
      write: { hand: [hand.write, own], bytetag: [write, loaded] },
      new: !shape.loadedOnly && { hand: [hand.write, fresh], bytetag: [write, fresh] },
    };
  };
  return { count: shape.count ?? 5000, calls };
}

module.exports = { USUAL, contestOf, listShapes, shapeSources };
