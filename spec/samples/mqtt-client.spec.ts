import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Server, type Socket } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { StreamReader } from 'bytetag';
import { generate, parser } from 'mqtt-packet';
import { Client } from '../../samples/mqtt/client';
import { Packet } from '../../samples/mqtt/model';
import { bytes } from './support';

const HOST = '127.0.0.1';
const wire = (...packets) => bytes(...packets.map((packet) => generate(packet)));
const message = (topic, more = {}) => ({ cmd: 'publish', topic, payload: `on ${topic}`, ...more });

let server: Server;
afterEach(() => once(server.close(), 'close'));

async function listen(serve?: (socket: Socket) => void): Promise<number> {
  server = createServer(serve);
  await once(server.listen(0, HOST), 'listening');
  return (server.address() as AddressInfo).port;
}

/** A server that mqtt-packet reads and writes for. `heard` is all that one client sent. */
async function broker(returnCode = 0) {
  const port = await listen();
  const heard = once(server, 'connection').then(async ([socket]) => {
    const packets = [];
    const reader = parser().on('packet', (packet) => {
      const { cmd, messageId } = packet;
      packets.push(packet);
      if (cmd === 'connect') socket.write(wire({ cmd: 'connack', returnCode }));
      if (cmd === 'publish' && packet.qos) socket.write(wire({ cmd: 'puback', messageId }));
      if (cmd === 'puback') socket.end();
      if (cmd !== 'subscribe') return;
      const granted = { cmd: 'suback', messageId, granted: [1] };
      socket.write(wire(message('early'), granted, message('late', { qos: 1, messageId: 77 })));
    });
    await once(
      socket.on('data', (chunk) => reader.parse(chunk)),
      'close',
    );
    return packets;
  });
  return { port, heard };
}

test('the client connects, publishes and leaves', async () => {
  const { port, heard } = await broker();
  const client = new Client(connect(port, HOST));
  await client.connect('ann');
  await client.publish('a', bytes('one'));
  await client.publish('b', Buffer.alloc(200_000, 'x'), 1);
  await client.disconnect();
  expect(await heard).toMatchObject([
    { cmd: 'connect', clientId: 'ann', protocolVersion: 4, clean: true },
    { cmd: 'publish', topic: 'a', qos: 0, payload: bytes('one') },
    { cmd: 'publish', topic: 'b', qos: 1, messageId: 1, length: 200_005 },
    { cmd: 'disconnect' },
  ]);
});

test('a refusal is an error', async () => {
  const socket = connect((await broker(5)).port, HOST);
  await expect(new Client(socket).connect('ann')).rejects.toThrow(
    'refused the connection with code 5',
  );
  socket.destroy();
});

test('CONNECT and PUBLISH may arrive in one chunk', async () => {
  const second = wire(message('t'));
  connect(await listen(), HOST).end(bytes(wire({ cmd: 'connect', clientId: 'ann' }), second));
  const reader = new StreamReader((await once(server, 'connection'))[0]);
  expect((await reader.read(Packet)).body).toMatchObject({ clientId: 'ann' });
  expect(bytes(reader.buffered)).toEqual(second);
  const topics = [];
  for await (const { body } of reader.records(Packet)) topics.push(body['topic']);
  expect(topics).toEqual(['t']);
});

test('the program prints the messages around its subscription, and acknowledges them', async () => {
  const { port, heard } = await broker();
  const root = join(__dirname, '../..');
  const args = [require.resolve('tsx/cli'), 'samples/mqtt/main.ts', HOST, `${port}`, '#'];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: root });
  expect(stdout).toBe('early on early\nlate on late\n');
  expect((await heard).slice(1)).toMatchObject([
    { cmd: 'subscribe', subscriptions: [{ topic: '#', qos: 1 }] },
    { cmd: 'puback', messageId: 77 },
  ]);
});
