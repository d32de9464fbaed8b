import { decode, decodeAll } from 'bytetag';
import { generate } from 'mqtt-packet';
import * as mqtt from '../../samples/mqtt/model';
import { bytes, hex, saved, unchanged } from './support';

const { Packet } = mqtt;
const data = (text) => Uint8Array.from(Buffer.from(text));

/** What mqtt-packet is asked for, and the class and properties of the body that it must read as. */
const PACKETS: [object, new () => object, object][] = [
  [
    { cmd: 'connect', clientId: 'a', keepalive: 300 },
    mqtt.Connect,
    { clientId: 'a', keepAlive: 300 },
  ],
  [
    { cmd: 'connect', protocolId: 'MQIsdp', protocolVersion: 3, clientId: 'a', clean: false },
    mqtt.Connect,
    { protocol: 'MQIsdp', level: 3, clientId: 'a', cleanSession: false },
  ],
  [
    {
      cmd: 'connect',
      clientId: 'é',
      username: 'ann',
      password: bytes('pw'),
      will: { topic: 'gone', payload: bytes('bye'), qos: 2, retain: true },
    },
    mqtt.Connect,
    {
      ...{ hasUsername: true, hasPassword: true, hasWill: true, willQos: 2, willRetain: true },
      ...{ clientId: 'é', username: 'ann', password: data('pw') },
      will: { topic: 'gone', payload: data('bye') },
    },
  ],
  [{ cmd: 'connack', returnCode: 5 }, mqtt.ConnAck, { returnCode: 5 }],
  [{ cmd: 'connack', returnCode: 0, sessionPresent: true }, mqtt.ConnAck, { sessionPresent: true }],
  ...[0, 124, 125, 16380, 16381].map((size): [object, new () => object, object] => [
    { cmd: 'publish', topic: 't', payload: 'x'.repeat(size) },
    mqtt.Publish,
    { topic: 't', payload: data('x'.repeat(size)) },
  ]),
  [{ cmd: 'puback', messageId: 258 }, mqtt.PubAck, { id: 258 }],
  [{ cmd: 'pubrec', messageId: 2 }, mqtt.PubRec, { id: 2 }],
  [{ cmd: 'pubrel', messageId: 3 }, mqtt.PubRel, { id: 3 }],
  [{ cmd: 'pubcomp', messageId: 4 }, mqtt.PubComp, { id: 4 }],
  [
    { cmd: 'subscribe', messageId: 5, subscriptions: [{ topic: 'a/#', qos: 1 }] },
    mqtt.Subscribe,
    { id: 5, subscriptions: [{ filter: 'a/#', qos: 1 }] },
  ],
  [{ cmd: 'suback', messageId: 6, granted: [2, 128] }, mqtt.SubAck, { id: 6, granted: [2, 128] }],
  [
    { cmd: 'unsubscribe', messageId: 7, unsubscriptions: ['a', 'b/+'] },
    mqtt.Unsubscribe,
    { id: 7, filters: ['a', 'b/+'] },
  ],
  [{ cmd: 'unsuback', messageId: 8 }, mqtt.UnsubAck, { id: 8 }],
  [{ cmd: 'pingreq' }, mqtt.PingReq, {}],
  [{ cmd: 'pingresp' }, mqtt.PingResp, {}],
  [{ cmd: 'disconnect' }, mqtt.Disconnect, {}],
];

test.each(PACKETS)('packet %# agrees with mqtt-packet both ways', (theirs, type, properties) => {
  const wire = generate(theirs as never);
  const { body } = unchanged(Packet, wire);
  const made = Object.assign(new type(), properties);
  expect(body.constructor).toBe(type);
  expect(body).toEqual(made);
  expect(saved(Packet.of(made))).toEqual(wire);
});

test('a message has an id from QoS 1 on, and its size follows an edit', () => {
  const message = {
    cmd: 'publish',
    topic: 't',
    qos: 2,
    dup: true,
    retain: true,
    messageId: 9,
  } as const;
  const packet = unchanged(Packet, generate({ ...message, payload: 'a' }));
  expect(packet).toMatchObject({ qos: 2, duplicate: true, retain: true, body: { id: 9 } });
  (packet.body as mqtt.Publish).payload = data('b'.repeat(200));
  expect(saved(packet)).toEqual(generate({ ...message, payload: 'b'.repeat(200) }));
});

test('packets follow each other', () => {
  const packets = decodeAll(Packet, bytes(...PACKETS.map(([theirs]) => generate(theirs as never))));
  expect(packets.map(({ body }) => body.constructor)).toEqual(PACKETS.map(([, type]) => type));
});

test('a padded size is kept', () => {
  expect(unchanged(Packet, hex('40 8200 0001')).body).toEqual({ id: 1 });
});

test.each([
  ['00 00', /Packet.body .*0/],
  ['36 05 0001 74 0001', /no QoS 3/],
  ['60 02 0001', /not allowed in PubRel/],
  ['c1 00', /not allowed in PingReq/],
  ['30 ffffffff7f', /Packet.body at byte 1/],
  ['30 03 0001 ff', /Packet.body.topic/],
  ['10 0d 0004 4d515454 05 02 0000 00 0000', /only MQTT 3.1 and 3.1.1/],
])('%s is refused', (wire, message) => {
  expect(() => decode(Packet, hex(wire))).toThrow(message);
});
