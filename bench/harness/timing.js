const { getHeapStatistics } = require('node:v8');

const BATCH_MS = 8;
/** Optimising a large function can use up the whole warm-up, once for its loop and once for all of it. */
const FEWEST_WARM_BATCHES = 4;
const FEWEST_ROUNDS = 5;
const FEWEST_PEER_ROUNDS = 3;
const OLD_GARBAGE_BYTES = 256e6;

/** Results land here, so that the engine cannot drop the work that made them. */
const sink = { result: undefined };

function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}

/** The median of the rounds' ratios, if the others ran. */
function medianRatio(times, others, scale = 1) {
  return others && median(times.map((time, round) => time / others[round])) / scale;
}

/** The processor time of this process, which other work on the machine disturbs least. */
function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

const heapUsed = () => getHeapStatistics().used_heap_size;

function repeat(call, input, calls) {
  for (let i = 0; i < calls; i++) sink.result = call(input);
}

/** Milliseconds per call. */
function timeBatch({ around, call, input }, calls) {
  return around(() => {
    const start = cpuMs();
    repeat(call, input, calls);
    const elapsed = cpuMs() - start;
    sink.result = undefined;
    return elapsed / calls;
  });
}

/** Runs the entry until it is optimised, and returns how many calls fill a batch. */
function warmUp(entry, warmMs) {
  let calls = 1;
  for (let spent = 0, batches = 0; spent < warmMs || batches < FEWEST_WARM_BATCHES; batches++) {
    const each = Math.max(timeBatch(entry, calls), 1e-6);
    spent += each * calls;
    calls = Math.min(calls * 4, Math.ceil(BATCH_MS / each));
  }
  return calls;
}

/**
 * Times the entries in turn, round after round, so that a busy spell on the machine hits them all.
 * Returns each one's milliseconds per call, by round.
 *
 * Every turn starts with an empty young generation. The old one is collected only when garbage has
 * piled up, and a warm-up follows: a full collection discards optimised code that refers to
 * short-lived classes, such as a cursor, and makes it four times as slow for a whole turn.
 */
function race(entries, { warmMs, budgetMs }) {
  const lanes = entries.map((entry) => ({ entry, warm: false, calls: 0, spent: 0, times: [] }));
  let ceiling = 0;

  function takeTurn(lane) {
    if (heapUsed() > ceiling) {
      globalThis.gc();
      ceiling = heapUsed() + OLD_GARBAGE_BYTES;
      for (const other of lanes) other.warm = false;
    }
    // A call that outlasts the warm-up warms itself.
    if (!lane.warm && !(median(lane.times) > warmMs)) lane.calls = warmUp(lane.entry, warmMs);
    lane.warm = true;
    globalThis.gc({ type: 'minor' });
    const each = timeBatch(lane.entry, lane.calls);
    lane.times.push(each);
    lane.spent += each * lane.calls;
  }

  // A very slow peer leaves once it has used its share, so that the rest get more rounds.
  const hasTime = ({ spent }) => spent < budgetMs / lanes.length;
  const stays = (lane) =>
    !lane.entry.mayLeave || lane.times.length < FEWEST_PEER_ROUNDS || hasTime(lane);
  const isOpen = () => lanes.filter(hasTime).length > lanes.length / 2;
  for (let round = 0; round < FEWEST_ROUNDS || isOpen(); round++) {
    const running = lanes.filter(stays);
    (round % 2 ? running.toReversed() : running).forEach(takeTurn);
  }
  return new Map(lanes.map(({ entry, times }) => [entry.name, times]));
}

module.exports = { median, medianRatio, race };
