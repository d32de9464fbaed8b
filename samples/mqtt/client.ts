import type { Duplex } from 'node:stream';
import { create, encode, StreamReader } from 'bytetag';
import {
  type Body,
  ConnAck,
  Connect,
  Disconnect,
  Packet,
  PubAck,
  Publish,
  SubAck,
  Subscribe,
} from './model';

/** A client that does one thing at a time, with QoS 0 or 1 and no keep-alive. */
export class Client {
  private readonly reader: StreamReader;
  /** Messages that came while an answer was awaited. */
  private readonly inbox: Publish[] = [];
  private lastId = 0;

  constructor(private readonly socket: Duplex) {
    this.reader = new StreamReader(socket);
  }

  async connect(clientId: string): Promise<void> {
    this.send(create(Connect, { clientId }));
    const { returnCode } = await this.answer(ConnAck);
    if (returnCode) throw new Error(`the server refused the connection with code ${returnCode}`);
  }

  /** With QoS 1, it waits until the server has the message. */
  async publish(topic: string, payload: Uint8Array, qos: 0 | 1 = 0): Promise<void> {
    const id = qos ? this.nextId() : undefined;
    this.send(create(Publish, { topic, id, payload }), qos);
    if (qos) await this.answer(PubAck, id);
  }

  async subscribe(filter: string): Promise<void> {
    const id = this.nextId();
    this.send(create(Subscribe, { id, subscriptions: [{ filter, qos: 1 }] }));
    const { granted } = await this.answer(SubAck, id);
    if (granted[0] === 0x80) throw new Error(`the server refused a subscription to ${filter}`);
  }

  /** Yields messages until the server ends the connection. */
  async *messages(): AsyncGenerator<Publish> {
    while (this.inbox.length || !(await this.reader.atEnd())) {
      const body = this.inbox.shift() ?? (await this.receive());
      if (body instanceof Publish) yield body;
    }
  }

  async disconnect(): Promise<void> {
    await new Promise<void>((sent) => this.socket.end(encode(Packet.of(new Disconnect())), sent));
    await this.reader.close();
  }

  private nextId(): number {
    return (this.lastId = (this.lastId % 0xffff) + 1);
  }

  private send(body: Body, qos?: number): void {
    this.socket.write(encode(Packet.of(body, qos)));
  }

  private async receive(): Promise<Body> {
    if (await this.reader.atEnd()) throw new Error('the server ended the connection');
    const { body, qos } = await this.reader.read(Packet);
    if (body instanceof Publish && qos) this.send(create(PubAck, { id: body.id! }));
    return body;
  }

  private async answer<T extends object>(type: new () => T, id?: number): Promise<T> {
    for (;;) {
      const body = await this.receive();
      if (body instanceof Publish) this.inbox.push(body);
      else if (body instanceof type && (!('id' in body) || body.id === id)) return body;
      else throw new Error(`the server sent a ${body.constructor.name} that answers nothing`);
    }
  }
}
