// Runs the chosen scenarios. Every result is a flat row, with an `error` in place of its figures
// if it failed.
const fs = require('node:fs');
const path = require('node:path');
const { STEADY, inChild } = require('./child');
const { BENCH, BUILD } = require('./paths');
const { USUAL, listShapes } = require('./shapes');
const { median } = require('./timing');

const SCALE = 10;
const MOVIE_BYTES = 200e6;
/** The contestants whose growth with size is measured. */
const GROWING = ['hand', 'legacy', 'standard'];
/**
 * The young generation grows with the data. Otherwise results no longer fit in it, even hand-written
 * code takes several times as long per record, and the figures show only the collector.
 */
const ROOMY = {
  ...STEADY,
  flags: [...STEADY.flags, '--min-semi-space-size=128', '--max-semi-space-size=128'],
};

const has = ({ contestants }, name) => contestants.some((contestant) => contestant.name === name);
const hasBytetag = ({ contestants }) => contestants.some(({ group }) => group === 'bytetag');

function rowsOf(scenario, workload, worker, job, settings) {
  console.error(`measuring ${workload.name} (${scenario})`);
  const { rows, error } = inChild(worker, { workload, ...job }, settings);
  const failed = (direction) => job.names.map((name) => ({ name, direction, error }));
  return (rows ?? job.directions.flatMap(failed)).map((row) => ({
    scenario,
    workload: workload.name,
    ...row,
  }));
}

function speed(scenario, workload, { contestants, directions, pace }) {
  const job = {
    count: workload.count * (scenario === 'large' ? SCALE : 1),
    growth: scenario === 'large' ? GROWING : [],
    crowded: scenario === 'crowded',
    names: contestants.filter(({ skips }) => !skips?.includes(scenario)).map(({ name }) => name),
    directions,
    pace,
  };
  return rowsOf(scenario, workload, 'speed', job, scenario === 'large' ? ROOMY : STEADY);
}

function memory(workload, options) {
  const job = {
    counts: [workload.count, workload.count * SCALE],
    names: GROWING.filter((name) => has(options, name)),
    directions: options.directions,
  };
  return rowsOf('memory', workload, 'memory', job, ROOMY);
}

function chooseShapes({ shapes, vocabulary, scenarios }) {
  const isUsual = scenarios.includes('shapes');
  if (!shapes && !vocabulary && !isUsual) return [];
  const all = listShapes();
  if (!shapes) return all.filter(({ file }) => (file === USUAL ? isUsual : vocabulary));
  return shapes.map((name) => all.find((shape) => shape.name === name) ?? { name });
}

function shapeRows(shape, { directions, pace, scenarios }) {
  const scenario = shape.file === USUAL ? 'shapes' : 'vocabulary';
  if (!shape.file) return [{ scenario, workload: shape.name, error: 'there is no such shape' }];
  const scale = scenario === 'shapes' && scenarios.includes('large') ? SCALE : 0;
  // There are many, and each has only two contestants.
  const brisk = { warmMs: pace.warmMs, budgetMs: pace.budgetMs / (scale ? 2 : 4) };
  const job = { shape, names: ['legacy'], directions, pace: brisk, scale };
  return rowsOf(scenario, shape, 'shape', job, scale ? ROOMY : STEADY).map((row) => ({
    ...row,
    limit: shape.limits[row.direction === 'read' ? 0 : 1],
  }));
}

function layouts({ pace }) {
  const job = { pace, scale: SCALE, names: ['legacy'], directions: ['write'] };
  return rowsOf('layouts', { name: 'unusual layouts' }, 'layouts', job, ROOMY);
}

function jobs({ pace }) {
  const home = path.join(BENCH, 'jobs');
  return fs.readdirSync(home).flatMap((name) => {
    const job = { file: path.join(home, name), pace, names: ['legacy'], directions: [undefined] };
    return rowsOf('jobs', { name: path.basename(name, '.js') }, 'job', job, STEADY);
  });
}

function firstUse(options) {
  const names = ['legacy', 'standard'].filter((name) => has(options, name));
  return names.flatMap((name) =>
    options.directions.map((direction) => {
      const runs = [false, true].map((isSecond) =>
        Array.from({ length: options.firstUses }, () =>
          inChild('first-use', { name, direction, isSecond }),
        ),
      );
      const [ms, secondMs] = runs.map((each) => median(each.map((run) => run.ms)));
      const result = runs.flat().find(({ error }) => error) ?? { ms, secondMs };
      return { scenario: 'first-use', name, direction, ...result };
    }),
  );
}

function file({ directions, fileSize: size, pace }) {
  console.error('measuring the large file');
  // Not in the system's temporary folder, which may be held in memory.
  const job = { path: path.join(BUILD, `records-${process.pid}.bin`), size, pace };
  const base = inChild('file', { ...job, step: 'inMemory' }, STEADY);
  // Ctrl-C then stops only the child, and the file is still deleted.
  const survive = () => {};
  process.on('SIGINT', survive);
  try {
    const results = { write: base.error ? base : inChild('file', { ...job, step: 'write' }) };
    if (directions.includes('read')) {
      results.read = results.write.error
        ? results.write
        : inChild('file', { ...job, step: 'read' });
    }
    return directions.map((direction) => {
      const result = results[direction];
      return {
        scenario: 'file',
        name: 'legacy',
        direction,
        size,
        ...result,
        speed: base[direction] / result.ns,
      };
    });
  } finally {
    fs.rmSync(job.path, { force: true });
    process.off('SIGINT', survive);
  }
}

function movie() {
  console.error('measuring the large movie');
  const ways = {
    'load and save': { isFile: true },
    'decode and encode': { copy: true },
    'the same with copy: false': { copy: false },
  };
  return Object.entries(ways).map(([name, way]) => ({
    scenario: 'movie',
    workload: name,
    size: MOVIE_BYTES,
    ...inChild('movie', { size: MOVIE_BYTES, ...way }),
  }));
}

function runScenarios(options) {
  const wants = (scenario) => options.scenarios.includes(scenario);
  const rows = [];
  for (const workload of options.workloads) {
    if (wants('fresh')) rows.push(...speed('fresh', workload, options));
    if (wants('large') && workload.scales !== false) {
      rows.push(...speed('large', workload, options), ...memory(workload, options));
    }
    if (wants('crowded') && hasBytetag(options)) rows.push(...speed('crowded', workload, options));
  }
  for (const shape of chooseShapes(options)) rows.push(...shapeRows(shape, options));
  if (wants('layouts')) rows.push(...layouts(options));
  if (wants('jobs')) rows.push(...jobs(options));
  if (wants('first-use')) rows.push(...firstUse(options));
  if (wants('file') && has(options, 'legacy')) rows.push(...file(options));
  if (wants('movie')) rows.push(...movie());
  return rows;
}

module.exports = { runScenarios };
