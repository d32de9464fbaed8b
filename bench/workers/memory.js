// Measures how far memory rises during one call. The young generation is made so large that nothing
// is collected meanwhile, so the rise is the peak, and is repeatable in a way that resident memory
// is not at these sizes.
const { GCProfiler } = require('node:v8');
const { failure, serve } = require('../harness/child');
const { makeCase, makeEntry } = require('../harness/entry');

const WARM_CALLS = 30;

function used() {
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

function rise({ around, call, input }) {
  // A full collection would discard optimised code, and slow code allocates more.
  globalThis.gc({ type: 'minor' });
  globalThis.gc({ type: 'minor' });
  const profiler = new GCProfiler();
  profiler.start();
  const before = used();
  around(() => call(input));
  const after = used();
  // Large buffers can force a collection all the same, and the figure is then a lower bound.
  return { bytes: after - before, collected: profiler.stop().statistics.length > 0 };
}

serve(({ workload, counts, names, directions }) => {
  const cases = counts.map((count) => makeCase(workload, count));
  const measure = (name, direction) => {
    const entries = cases.map((testCase) => makeEntry(name, direction, testCase));
    const { around, call, input } = entries[0];
    for (let i = 0; i < WARM_CALLS; i++) around(() => call(input));
    const rises = entries.map(rise);
    const [small, large] = rises.map(({ bytes }, index) => bytes / counts[index]);
    return { small, large, collected: rises.some(({ collected }) => collected) };
  };
  const rows = directions.flatMap((direction) =>
    names.map((name) => {
      try {
        return { name, direction, ...measure(name, direction) };
      } catch (error) {
        return { name, direction, ...failure(error) };
      }
    }),
  );
  return { rows };
});
