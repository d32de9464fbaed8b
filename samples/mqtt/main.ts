import { randomBytes } from 'node:crypto';
import { connect } from 'node:net';
import { print, run, UsageError } from '../terminal';
import { Client } from './client';

const USAGE = `usage: npx tsx samples/mqtt/main.ts HOST PORT FILTER       print messages as they come
       npx tsx samples/mqtt/main.ts HOST PORT TOPIC TEXT   publish one`;

run(USAGE, async (args) => {
  const [host, port, topic, text] = args;
  if (args.length < 3 || args.length > 4 || !/^\d+$/.test(port)) throw new UsageError();
  const socket = connect(+port, host);
  try {
    const client = new Client(socket);
    await client.connect(`bytetag${randomBytes(4).toString('hex')}`);
    if (text !== undefined) {
      await client.publish(topic, Buffer.from(text), 1);
      return await client.disconnect();
    }
    await client.subscribe(topic);
    for await (const message of client.messages())
      print(`${message.topic} ${Buffer.from(message.payload)}`);
  } finally {
    socket.destroy();
  }
});
