const { contestantNamed } = require('../harness/contestants');
const WORKLOADS = require('../workloads');
const { describe, figure, select } = require('./format');

const workloadOf = (row) => WORKLOADS.find(({ name }) => name === row.workload);
const isTimed = ({ scenario }) => ['fresh', 'crowded', 'large'].includes(scenario);
const isCompiled = ({ name }) => name === 'legacy' || name === 'standard';
const isRace = (row) => isTimed(row) && isCompiled(row);
const isFileRead = (row) => row.scenario === 'file' && row.direction === 'read';

/** How many times as fast as the fastest of these rivals. Not a number if none ran. */
function leadOver(rows, { scenario, workload, direction, ns }, isRival) {
  const rivals = select(rows, { scenario, workload, direction }).filter(
    (row) => !row.error && isRival(row.name),
  );
  return rivals.length > 0 ? Math.min(...rivals.map((rival) => rival.ns)) / ns : NaN;
}

const leadOverPeers = (row, rows) =>
  leadOver(rows, row, (name) => contestantNamed(name).group === 'peers');

const timeGrowth = ({ growth }) => growth;

/** A growth, less what that of hand-written code explains. */
function overHand(row, rows, growthOf) {
  const { scenario, workload, direction } = row;
  const [hand] = select(rows, { scenario, workload, direction, name: 'hand' });
  return growthOf(row) / Math.max(1, hand ? growthOf(hand) : 1);
}

const TARGETS = [
  {
    title: 'reading within 1.25 times hand-written (2 for one small value)',
    covers: (row) => isRace(row) && row.direction === 'read',
    value: (row) => row.ratio,
    met: (ratio, row) => ratio <= (workloadOf(row).limit ?? 1.25),
  },
  {
    title: 'writing within 1.5 times hand-written (2 for one small value)',
    covers: (row) => isRace(row) && row.direction === 'write',
    value: (row) => row.ratio,
    met: (ratio, row) => ratio <= (workloadOf(row).limit ?? 1.5),
  },
  {
    title: 'each shape within its own limit, and each word of the vocabulary within 4 times',
    covers: (row) => row.limit !== undefined,
    value: (row) => row.ratio,
    met: (ratio, row) => ratio <= row.limit,
  },
  {
    title: 'faster than every peer',
    covers: isRace,
    value: leadOverPeers,
    met: (lead) => lead > 1,
  },
  {
    title: 'twice as fast as the best peer on strings',
    covers: (row) => isRace(row) && workloadOf(row).lead !== undefined,
    value: leadOverPeers,
    met: (lead, row) => lead >= workloadOf(row).lead,
  },
  {
    title: 'whole jobs at least as fast as the libraries that are made for them',
    covers: (row) => row.scenario === 'jobs',
    value: (row) => row.ratio,
    met: (ratio) => ratio <= 1,
  },
  {
    title: 'saving an edited MP4 peaks below three times its size',
    covers: (row) => row.scenario === 'movie',
    value: (row) => row.peakBytes / row.size,
    met: (ratio) => ratio < 3,
  },
  {
    title: 'within 8 times hand-written without generated code',
    covers: (row) => isTimed(row) && row.name === 'uncompiled',
    value: (row) => row.ratio,
    met: (ratio) => ratio <= 8,
  },
  {
    title: "time per record at ten times the size within 1.3 times hand-written code's growth",
    covers: (row) => row.growth !== undefined && isCompiled(row),
    value: (row, rows) =>
      row.scenario === 'shapes' ? row.growth : overHand(row, rows, timeGrowth),
    met: (growth) => growth <= 1.3,
  },
  {
    title: 'the same for peak memory',
    covers: (row) => row.scenario === 'memory' && isCompiled(row),
    value: (row, rows) => overHand(row, rows, ({ large, small }) => large / small),
    met: (growth) => growth <= 1.3,
  },
  {
    title: 'first use of a 20-field model under 2 ms',
    covers: (row) => row.scenario === 'first-use',
    value: (row) => row.ms,
    met: (ms) => ms < 2,
  },
  {
    title: 'the large file read in under 150 MB',
    covers: isFileRead,
    value: (row) => row.peakBytes / 1e6,
    met: (megabytes) => megabytes < 150,
  },
  {
    title: 'the large file read at half the in-memory speed or better',
    covers: isFileRead,
    value: (row) => row.speed,
    met: (speed) => speed >= 0.5,
  },
];

function judge({ title, covers, value, met }, rows) {
  const cases = rows
    .filter(covers)
    .map((row) => ({ row, result: value(row, rows) }))
    .filter(({ row, result }) => row.error || Number.isFinite(result));
  if (cases.length === 0) return [];
  const misses = cases.filter(({ row, result }) => row.error || !met(result, row));
  const score = `${cases.length - misses.length} of ${cases.length}`;
  return [
    `- ${misses.length > 0 ? 'MISSED' : 'Met'}: ${title} (${score})`,
    ...misses.map(
      ({ row, result }) => `  - ${describe(row)}: ${row.error ? 'failed' : figure(result)}`,
    ),
  ];
}

/** Targets that this run did not measure are left out. */
function targets(rows) {
  const lines = TARGETS.flatMap((target) => judge(target, rows));
  return lines.length > 0 ? [`## Targets\n\n${lines.join('\n')}`] : [];
}

module.exports = { targets };
