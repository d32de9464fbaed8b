// One call per packet, on a mix that a broker might see: mostly small PUBLISH packets.
const assert = require('node:assert/strict');
const { generate, parser } = require('mqtt-packet');
const { checkBytes } = require('../harness/check');
const { requireBuilt, requireCompiled, requireSample } = require('../harness/paths');

const PACKETS = 1000;

function messages() {
  const { Random, list } = requireCompiled('legacy', '.', 'random');
  const random = new Random();
  const topic = () => `site/${random.below(100)}/sensor/${random.below(1000)}`;
  const publish = (qos) => (messageId) => {
    const payload = Buffer.alloc(random.pick([8, 20, 60, 200]), 'x');
    return { cmd: 'publish', topic: topic(), qos, payload, ...(qos && { messageId }) };
  };
  const kinds = [
    ...[0, 0, 0, 0, 1, 1].map(publish),
    (messageId) => ({ cmd: 'puback', messageId }),
    (messageId) => ({ cmd: 'subscribe', messageId, subscriptions: [{ topic: topic(), qos: 1 }] }),
    (id) => ({ cmd: 'connect', clientId: `device-${id}`, keepalive: 60, username: 'user' }),
    () => ({ cmd: 'pingreq' }),
  ];
  return list(PACKETS, (index) => random.pick(kinds)(index + 1));
}

module.exports = () => {
  const { decode, encode } = requireBuilt('bytetag');
  const { Packet } = requireSample('mqtt');
  const theirs = messages();
  const wires = theirs.map((message) => generate(message));
  const ours = wires.map((wire) => decode(Packet, wire));
  let last;
  const reader = parser().on('packet', (packet) => (last = packet));
  const parse = (wire) => (reader.parse(wire), last);
  wires.forEach((wire, i) => {
    checkBytes(encode(ours[i]), wire);
    assert.equal(ours[i].body.topic, parse(wire).topic ?? undefined);
  });
  const task = (bytetag, peer) => ({ count: PACKETS, bytetag, peers: { 'mqtt-packet': peer } });
  return {
    'decode MQTT packets': task(
      () => wires.map((wire) => decode(Packet, wire)),
      () => wires.map(parse),
    ),
    'encode MQTT packets': task(
      () => ours.map((packet) => encode(packet)),
      () => theirs.map((each) => generate(each)),
    ),
  };
};
