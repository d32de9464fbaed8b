// MQTT 3.1.1, and the 3.1 that it grew from.
import {
  Assert,
  Bits,
  Bytes,
  codec,
  create,
  Enum,
  Field,
  Flag,
  If,
  Rest,
  SizePrefixed,
  Struct,
  Switch,
  U16,
  U8,
} from 'bytetag';

const text = codec.str({ prefix: 16 });
const binary = codec.bytes({ prefix: 16 });
const isQos = (qos: number) => qos < 3;

/** What the server publishes for a client that goes away without a word. */
export class Will {
  @Field(text) topic = '';
  @Field(binary) payload: Uint8Array = new Uint8Array();
}

/** A client's first packet. Its flags say which of the last three fields are there. */
export class Connect {
  @Enum(['MQTT', 'MQIsdp']) @Field(text) protocol = 'MQTT';
  @Assert((level) => level === 3 || level === 4, 'only MQTT 3.1 and 3.1.1 are known') @U8 level = 4;
  @Flag hasUsername = false;
  @Flag hasPassword = false;
  @Flag willRetain = false;
  @Assert(isQos, 'there is no QoS 3') @Bits(2) willQos = 0;
  @Flag hasWill = false;
  @Flag cleanSession = true;
  @Enum([0]) @Bits(1) reserved = 0;
  /** In seconds. With 0 the server never gives up on a quiet client. */
  @U16 keepAlive = 0;
  @Field(text) clientId = '';
  @If('hasWill') @Field(Will) will?: Will;
  @If('hasUsername') @Field(text) username?: string;
  @If('hasPassword') @Field(binary) password?: Uint8Array;
}

/** The server's answer to `Connect`. */
export class ConnAck {
  @Enum([0]) @Bits(7) reserved = 0;
  @Flag sessionPresent = false;
  /** 0 if the client is accepted. */
  @U8 returnCode = 0;
}

/** A message, in either direction. */
export class Publish {
  @Field(text) topic = '';
  @If('$outer.qos') @U16 id?: number | undefined;
  @Rest @Bytes payload: Uint8Array = new Uint8Array();
}

/** A packet whose `id` ties a request to its answers. */
export class Numbered {
  @U16 id = 0;
}

export class PubAck extends Numbered {}
export class PubRec extends Numbered {}
export class PubRel extends Numbered {}
export class PubComp extends Numbered {}
export class UnsubAck extends Numbered {}

export class Subscription {
  @Field(text) filter = '';
  @Enum([0, 1, 2]) @U8 qos = 0;
}

export class Subscribe extends Numbered {
  @Rest @Field(Subscription) subscriptions: Subscription[] = [];
}

export class SubAck extends Numbered {
  /** For each subscription its QoS, or 0x80 if it was refused. */
  @Rest @Enum([0, 1, 2, 0x80]) @U8 granted: number[] = [];
}

export class Unsubscribe extends Numbered {
  @Rest @Field(text) filters: string[] = [];
}

@Struct()
export class PingReq {}

@Struct()
export class PingResp {}

@Struct()
export class Disconnect {}

const BODIES = {
  1: Connect,
  2: ConnAck,
  3: Publish,
  4: PubAck,
  5: PubRec,
  6: PubRel,
  7: PubComp,
  8: Subscribe,
  9: SubAck,
  10: Unsubscribe,
  11: UnsubAck,
  12: PingReq,
  13: PingResp,
  14: Disconnect,
};

export type Body = InstanceType<(typeof BODIES)[keyof typeof BODIES]>;

/** Outside `Publish`, the kind of packet dictates the QoS bits. */
function fixedQos(body: Body): number {
  return body instanceof PubRel || body instanceof Subscribe || body instanceof Unsubscribe ? 1 : 0;
}

/** Any packet. The writer derives its type and its size from the body. */
@Struct({ endian: 'big' })
export class Packet {
  @Bits(4) type = 0;
  @Flag duplicate = false;
  @Assert(isQos, 'there is no QoS 3') @Bits(2) qos = 0;
  @Flag retain = false;
  @SizePrefixed(codec.varint({ bits: 28, keepWidth: true })) @Switch('type', BODIES) body!: Body;

  /** A packet around a body, with the flags that its kind needs. */
  static of(body: Body, qos = fixedQos(body)): Packet {
    return create(Packet, { qos, body });
  }

  validate(): void {
    const { body, duplicate, qos, retain } = this;
    // MQTT 3.1 marks a repeated request as a duplicate.
    if (body instanceof Publish || (qos === fixedQos(body) && !retain && (qos || !duplicate)))
      return;
    throw new Error(`these flags are not allowed in ${body.constructor.name}`);
  }
}
