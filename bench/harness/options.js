const { parseArgs } = require('node:util');
const WORKLOADS = require('../workloads');
const { CONTESTANTS, contestantNamed } = require('./contestants');

const namesOf = (list) => list.map(({ name }) => name);
const CHOICES = {
  workload: namesOf(WORKLOADS),
  direction: ['read', 'write'],
  contestant: [...namesOf(CONTESTANTS), 'bytetag', 'peers'],
  scenario: [
    'fresh',
    'crowded',
    'large',
    'shapes',
    'layouts',
    'jobs',
    'first-use',
    'file',
    'movie',
  ],
};

const USAGE = `Usage: npm run bench -- [options]

Each filter takes a list with commas, or "all".
  -w, --workload    ${CHOICES.workload.join(', ')}
  -d, --direction   ${CHOICES.direction.join(', ')}
  -c, --contestant  ${CHOICES.contestant.join(', ')}
                    (the hand-written baselines come along)
  -s, --scenario    ${CHOICES.scenario.join(', ')}
                    (default: all, but only fresh with --workload or --quick)
      --vocabulary  one small model for each decorator and codec, and nothing else
      --shape       only these shapes or words of the vocabulary
  -q, --quick       fewer rounds, no binspector unless named, and a file of 128 MiB
      --no-build    measure dist/ as it is
  -h, --help`;

function choose(values, key, fallback = CHOICES[key]) {
  const chosen = values[key]?.flatMap((list) => list.split(',')) ?? fallback;
  if (chosen.includes('all')) return CHOICES[key];
  const unknown = chosen.find((name) => !CHOICES[key].includes(name));
  if (unknown !== undefined) {
    throw new Error(`Unknown ${key} "${unknown}". Choose from: ${CHOICES[key].join(', ')}.`);
  }
  return CHOICES[key].filter((name) => chosen.includes(name));
}

function chooseContestants(values) {
  const asked = choose(values, 'contestant', ['bytetag', 'peers']);
  const chosen = new Set(asked.filter(contestantNamed));
  for (const { name, group } of CONTESTANTS) {
    const tooSlow = values.quick && name === 'binspector';
    if (group !== 'hand' && asked.includes(group) && !tooSlow) chosen.add(name);
  }
  for (const name of chosen) chosen.add(contestantNamed(name).baseline ?? name);
  return CONTESTANTS.filter(({ name }) => chosen.has(name)).map((contestant) =>
    asked.includes(contestant.name) ? { ...contestant, skips: [] } : contestant,
  );
}

function parseOptions(args) {
  const filter = (short) => ({ type: 'string', multiple: true, short });
  const { values } = parseArgs({
    args,
    options: {
      workload: filter('w'),
      direction: filter('d'),
      contestant: filter('c'),
      scenario: filter('s'),
      vocabulary: { type: 'boolean' },
      shape: { type: 'string', multiple: true },
      quick: { type: 'boolean', short: 'q' },
      'no-build': { type: 'boolean' },
      help: { type: 'boolean', short: 'h' },
    },
  });
  const contestants = chooseContestants(values);
  const workloads = choose(values, 'workload');
  const usual = values.workload || values.quick ? ['fresh'] : ['all'];
  const scenarios = choose(values, 'scenario', values.vocabulary || values.shape ? [] : usual);
  const needsPackage = contestants.some(({ name, group }) => group !== 'peers' && name !== 'hand');
  return {
    help: values.help,
    build: needsPackage && !values['no-build'],
    workloads: WORKLOADS.filter(({ name }) => workloads.includes(name)),
    directions: choose(values, 'direction'),
    contestants,
    scenarios,
    vocabulary: values.vocabulary,
    shapes: values.shape?.flatMap((list) => list.split(',')),
    pace: values.quick ? { warmMs: 40, budgetMs: 500 } : { warmMs: 80, budgetMs: 1200 },
    firstUses: values.quick ? 3 : 9,
    fileSize: values.quick ? 2 ** 27 : 2 ** 31,
  };
}

module.exports = { USAGE, parseOptions };
