/**
 * Each workload is a folder that holds:
 * - model.ts, which exports the bytetag class `Root`;
 * - sample.ts, whose `sample(count, options)` builds the value that everyone must read;
 * - hand.ts, with `read(bytes)` and `write(value)`;
 * - whichever of peers.js, borsh.ts and binspector.ts can express the layout with built-in types.
 *
 * `limit` replaces the usual targets against hand-written code, `lead` is the margin to keep over
 * the best peer, and `scales: false` marks a workload that has only one size.
 */
module.exports = [
  { name: 'fixed', folder: 'fixed', count: 10_000 },
  { name: 'ascii', folder: 'strings', count: 10_000, lead: 2, options: { ascii: true } },
  { name: 'unicode', folder: 'strings', count: 10_000, lead: 2, options: { ascii: false } },
  { name: 'packet', folder: 'packet', count: 1, limit: 2, scales: false },
  { name: 'record', folder: 'record', count: 1, limit: 2, scales: false },
  { name: 'varints', folder: 'varints', count: 10_000 },
  { name: 'union', folder: 'union', count: 10_000 },
  { name: 'floats', folder: 'floats', count: 1_000_000 },
  { name: 'pcap', folder: 'pcap', count: 10_000 },
];
