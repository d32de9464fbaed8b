import { field, option, string, variant, vec } from '@dao-xyz/borsh';

abstract class Body {}

@variant(1)
class Move extends Body {
  @field({ type: 'u16' }) size!: number;
  @field({ type: 'f32' }) x!: number;
  @field({ type: 'f32' }) y!: number;
}

@variant(2)
class Key extends Body {
  @field({ type: 'u16' }) size!: number;
  @field({ type: 'u16' }) code!: number;
  @field({ type: 'u8' }) modifiers!: number;
}

@variant(3)
class Note extends Body {
  @field({ type: 'u16' }) size!: number;
  @field({ type: 'u32' }) author!: number;
  @field({ type: string('u8') }) text!: string;
}

class Message {
  @field({ type: option('u32') }) time?: number;
  @field({ type: Body }) body!: Body;
}

export class Root {
  @field({ type: vec(Message) }) items!: Message[];
}

export function reshape(root: Root): object {
  const items = root.items.map(({ time, body }) => ({
    timed: time === undefined ? 0 : 1,
    time,
    kind: [Move, Key, Note].findIndex((Class) => body instanceof Class) + 1,
    body,
  }));
  return { items };
}
