const os = require('node:os');
const { contestantNamed } = require('../harness/contestants');
const { dependencies } = require('../package.json');
const { figure, select, table } = require('./format');

const SPEED_TITLES = {
  fresh: 'In a fresh process',
  crowded: 'After fifty other models',
  large: 'At ten times the size, with a young generation of 128 MB',
};

const LEGEND = `Median multiples of the baseline's time; lower is better. A dash: the contestant cannot do it.

- hand: hand-written code on undecorated classes. Its row gives nanoseconds per record.
- hand-legacy, hand-standard: the same code on the very classes that bytetag builds.
- legacy, standard: bytetag with \`experimentalDecorators\`, and with standard decorators.
- no-construct: standard, with \`construct: false\`. uncompiled: legacy, with \`compile: false\`.`;

const distinct = (rows, key) => [...new Set(rows.map((row) => row[key]))];

function machine() {
  const peers = Object.entries(dependencies).map((peer) => peer.join(' '));
  const processor = `${os.cpus()[0]?.model}, ${os.availableParallelism()} cores`;
  return `Node ${process.version}, ${os.platform()} ${os.arch()}, ${processor}.\nPeers: ${peers.join(', ')}.`;
}

/** One table per direction, with contestants down and workloads across. */
function grids(title, rows, contestants, cell, label = (name) => name) {
  const workloads = distinct(rows, 'workload');
  return distinct(rows, 'direction').map((direction) => {
    const own = select(rows, { direction });
    const names = contestants
      .map(({ name }) => name)
      .filter((name) => select(own, { name }).length > 0);
    const body = names.map((name) => [
      label(name),
      ...workloads.map((workload) => {
        const [row] = select(own, { name, workload });
        return !row ? '-' : row.error ? 'failed' : cell(row);
      }),
    ]);
    return `## ${title}: ${direction}\n\n${table(['', ...workloads], body)}`;
  });
}

function list(title, header, rows, cells) {
  if (rows.length === 0) return [];
  const body = rows.map((row) => [
    row.workload ?? `${row.name} ${row.direction}`,
    ...(row.error ? header.map(() => 'failed') : cells(row)),
  ]);
  return [`## ${title}\n\n${table(['', ...header], body)}`];
}

/** A table with shapes down and directions across. */
function shapeTable(title, rows, cell) {
  if (rows.length === 0) return [];
  const directions = { read: 'read', write: 'write what was read', new: 'write new' };
  const body = distinct(rows, 'workload').map((workload) => [
    workload,
    ...Object.keys(directions).map((direction) => {
      const [row] = select(rows, { workload, direction });
      return !row ? '-' : row.error ? 'failed' : cell(row);
    }),
  ]);
  return [`## ${title}\n\n${table(['', ...Object.values(directions)], body)}`];
}

const shapeCell = ({ ratio, handNs }) => `${figure(ratio)} (${figure(handNs)} ns)`;

function speedCell({ name, ns, ratio }) {
  if (name === 'hand') return `${figure(ns)} ns`;
  return ratio === undefined ? 'no baseline' : figure(ratio);
}

function speedLabel(name) {
  const { baseline } = contestantNamed(name);
  return baseline ? `${name} / ${baseline}` : name;
}

function memoryCell({ small, large, collected }) {
  return `${figure(large / small)} (${collected ? 'over ' : ''}${figure(large)} B)`;
}

function tables(rows, { contestants }) {
  const of = (scenario) => select(rows, { scenario });
  return [
    machine(),
    LEGEND,
    ...Object.entries(SPEED_TITLES).flatMap(([scenario, title]) =>
      grids(title, of(scenario), contestants, speedCell, speedLabel),
    ),
    ...grids(
      'Growth of time per record at ten times the size',
      of('large').filter((row) => row.growth !== undefined),
      contestants,
      (row) => figure(row.growth),
    ),
    ...grids(
      'Growth of peak memory per record at ten times the size',
      of('memory'),
      contestants,
      memoryCell,
    ),
    ...shapeTable('Shapes of real files (hand-written time per record)', of('shapes'), shapeCell),
    ...shapeTable(
      'Growth of their time at ten times the size, over that of hand-written code',
      of('shapes').filter((row) => row.growth !== undefined),
      (row) => figure(row.growth),
    ),
    ...shapeTable('The vocabulary (hand-written time per record)', of('vocabulary'), shapeCell),
    ...list(
      'Saving unusual layouts',
      ['ns per record', 'growth of that at ten times the size'],
      of('layouts'),
      ({ ns, growth }) => [ns, growth].map(figure),
    ),
    ...list('Whole jobs', ['peer', 'its ns per item', 'bytetag / peer'], of('jobs'), (row) => [
      row.peer,
      figure(row.peerNs),
      figure(row.ratio),
    ]),
    ...list(
      'First use of a 20-field model',
      ['first in the process, ms', 'after one other model, ms'],
      of('first-use'),
      ({ ms, secondMs }) => [ms, secondMs].map(figure),
    ),
    ...list(
      'A large file of fixed-width records',
      ['file, MiB', 'ns per record', 'speed / in-memory speed', 'peak resident MB'],
      of('file'),
      ({ size, ns, speed, peakBytes }) => [size / 2 ** 20, ns, speed, peakBytes / 1e6].map(figure),
    ),
    ...list(
      'Setting the title of a large MP4',
      ['file, MB', 'peak resident memory / file'],
      of('movie'),
      ({ size, peakBytes }) => [size / 1e6, peakBytes / size].map(figure),
    ),
  ];
}

module.exports = { tables };
