// Times the tasks of one whole job, beside the libraries that are made for it.
const { serve } = require('../harness/child');
const { median, medianRatio, race } = require('../harness/timing');

const entryOf = ([name, call]) => ({ name, call, around: (action) => action() });

serve(({ file, pace }) => {
  const rows = Object.entries(require(file)()).flatMap(([workload, { count, bytetag, peers }]) => {
    const times = race(Object.entries({ bytetag, ...peers }).map(entryOf), pace);
    return Object.keys(peers).map((peer) => ({
      workload,
      peer,
      peerNs: (median(times.get(peer)) * 1e6) / count,
      ratio: medianRatio(times.get('bytetag'), times.get(peer)),
    }));
  });
  return { rows };
});
