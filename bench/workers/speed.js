// Times one workload in one scenario.
const { failure, serve } = require('../harness/child');
const { contestantNamed } = require('../harness/contestants');
const { useOtherModels } = require('../harness/crowd');
const { makeCase, makeEntry } = require('../harness/entry');
const { median, medianRatio, race } = require('../harness/timing');

const PRIMING_RECORDS = 32;
const PRIMING_CALLS = 100;

const atUsualSize = (name) => `${name} at the usual size`;

/**
 * A function whose first call loops for long is optimised before its end has ever run, and then
 * falls back to slow code there for dozens of calls. Short calls first avoid that.
 */
function prime(name, direction, smallCase) {
  const entry = makeEntry(name, direction, smallCase);
  entry?.around(() => {
    for (let i = 0; i < PRIMING_CALLS; i++) entry.call(entry.input);
  });
}

function enter({ workload, count, names, growth }, direction) {
  const failures = [];
  const entries = [];
  const testCase = makeCase(workload, count);
  const smallCase = makeCase(workload, Math.min(count, PRIMING_RECORDS));
  const usualCase = growth.length > 0 ? makeCase(workload, workload.count) : undefined;
  for (const name of names) {
    try {
      prime(name, direction, smallCase);
      const entry = makeEntry(name, direction, testCase);
      if (entry) entries.push({ ...entry, mayLeave: contestantNamed(name).group === 'peers' });
      // The usual size runs in the same race, since times from two processes do not compare well.
      if (growth.includes(name)) {
        entries.push({ ...makeEntry(name, direction, usualCase), name: atUsualSize(name) });
      }
    } catch (error) {
      failures.push({ name, direction, ...failure(error) });
    }
  }
  return { entries, failures };
}

function measure(job, direction) {
  const { entries, failures } = enter(job, direction);
  const times = race(entries, job.pace);
  const row = (name) => {
    const own = times.get(name);
    return {
      name,
      direction,
      ns: (median(own) * 1e6) / job.count,
      ratio: medianRatio(own, times.get(contestantNamed(name).baseline)),
      growth: medianRatio(own, times.get(atUsualSize(name)), job.count / job.workload.count),
    };
  };
  return [...job.names.filter((name) => times.has(name)).map(row), ...failures];
}

serve((job) => {
  if (job.crowded) useOtherModels({ alsoUncompiled: job.names.includes('uncompiled') });
  return { rows: job.directions.flatMap((direction) => measure(job, direction)) };
});
