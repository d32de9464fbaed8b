// Times one shape: reading it, writing what was read, and writing new records.
const { serve } = require('../harness/child');
const { contestOf } = require('../harness/shapes');
const { medianRatio, median, race } = require('../harness/timing');

const PRIMING_RECORDS = 32;
const PRIMING_CALLS = 100;

const entryOf = (name, [call, input]) => ({ name, call, input, around: (action) => action() });

serve(({ shape, directions, pace, scale }) => {
  const { count, calls } = contestOf(shape);
  const [small, usual] = [calls(PRIMING_RECORDS), calls(count)];
  const large = scale && calls(scale * count);
  const wanted = (direction) => directions.includes(direction === 'new' ? 'write' : direction);
  const measure = (direction) => {
    // Short calls first, for the reason that speed.js gives.
    for (const [call, input] of Object.values(small[direction]))
      for (let i = 0; i < PRIMING_CALLS; i++) call(input);
    const entriesOf = (all, prefix) =>
      Object.entries(all[direction]).map(([name, call]) => entryOf(prefix + name, call));
    const times = race(
      [...entriesOf(usual, ''), ...(large ? entriesOf(large, 'large ') : [])],
      pace,
    );
    const ratioOf = (prefix) =>
      medianRatio(times.get(`${prefix}bytetag`), times.get(`${prefix}hand`));
    return {
      name: 'legacy',
      direction,
      handNs: (median(times.get('hand')) * 1e6) / count,
      ratio: ratioOf(''),
      growth: large ? ratioOf('large ') / ratioOf('') : undefined,
    };
  };
  const names = Object.keys(usual).filter((direction) => usual[direction] && wanted(direction));
  return { rows: names.map(measure) };
});
