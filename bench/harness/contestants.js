const fs = require('node:fs');
const path = require('node:path');
const { BENCH, requireBuilt, requireCompiled } = require('./paths');

const sourceOf = (folder, file) => path.join(BENCH, 'workloads', folder, file);

const hand = (variant) => (folder) => requireCompiled(variant, folder, 'hand');

const bytetag = (variant) => (folder) => {
  const { decode, encode } = requireBuilt('bytetag');
  const { Root } = requireCompiled(variant, folder, 'model');
  return { read: (bytes) => decode(Root, bytes), write: (value) => encode(value) };
};

function uncompiled(folder) {
  const { configure } = requireBuilt('bytetag');
  const around = (action) => {
    configure({ compile: false });
    try {
      return action();
    } finally {
      configure({ compile: true });
    }
  };
  return { ...bytetag('legacy')(folder), around };
}

function described(folder, name) {
  const file = sourceOf(folder, 'peers.js');
  return fs.existsSync(file) ? require(file)[name]?.() : undefined;
}

function borsh(folder) {
  if (!fs.existsSync(sourceOf(folder, 'borsh.ts'))) return undefined;
  const { defineProperty } = Object;
  const { deserialize, serialize } = require('@dao-xyz/borsh');
  const { Root, reshape } = requireCompiled('standard', folder, 'borsh');
  // borsh patches two globals to see its classes being defined. The others must not pay for that.
  Object.defineProperty = defineProperty;
  delete Function.prototype[Symbol.metadata];
  return { read: (bytes) => deserialize(bytes, Root), write: (value) => serialize(value), reshape };
}

function binspector(folder) {
  if (!fs.existsSync(sourceOf(folder, 'binspector.ts'))) return undefined;
  const { BinaryCursorEndianness, BinaryReader, BinaryWriter, binread, binwrite } =
    requireBuilt('binspector');
  const { Root, reshape, bigEndian } = requireCompiled('standard', folder, 'binspector');
  const order = BinaryCursorEndianness[bigEndian ? 'BigEndian' : 'LittleEndian'];
  return {
    read: (bytes) => binread(new BinaryReader(bytes, order), Root),
    write: (value) => new Uint8Array(binwrite(new BinaryWriter(order), Root, value).buffer()),
    reshape,
  };
}

/**
 * `load(folder, name)` gives `{ read, write?, reshape?, around? }`, or nothing where the contestant
 * cannot express the layout. `reshape` serves the check only and is never timed. `skips` names the
 * scenarios that a slow peer sits out unless it is asked for by name.
 */
const CONTESTANTS = [
  { name: 'hand', group: 'hand', load: hand('plain') },
  { name: 'hand-legacy', group: 'hand', baseline: 'hand', load: hand('legacy') },
  { name: 'hand-standard', group: 'hand', baseline: 'hand', load: hand('standard') },
  { name: 'legacy', group: 'bytetag', baseline: 'hand-legacy', load: bytetag('legacy') },
  { name: 'standard', group: 'bytetag', baseline: 'hand-standard', load: bytetag('standard') },
  {
    name: 'no-construct',
    group: 'bytetag',
    baseline: 'hand-standard',
    load: bytetag('no-construct'),
  },
  { name: 'uncompiled', group: 'bytetag', baseline: 'hand-legacy', load: uncompiled },
  { name: 'avsc', group: 'peers', baseline: 'hand', load: described },
  { name: 'binary-parser', group: 'peers', baseline: 'hand', load: described },
  { name: 'protodef', group: 'peers', baseline: 'hand', load: described },
  { name: 'borsh', group: 'peers', baseline: 'hand', load: borsh, skips: ['large'] },
  { name: 'restructure', group: 'peers', baseline: 'hand', load: described, skips: ['large'] },
  {
    name: 'binspector',
    group: 'peers',
    baseline: 'hand',
    load: binspector,
    skips: ['crowded', 'large'],
  },
];

const contestantNamed = (name) => CONTESTANTS.find((contestant) => contestant.name === name);

module.exports = { CONTESTANTS, contestantNamed };
