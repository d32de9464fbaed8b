import {
  Choice,
  Count,
  Float32,
  IfThen,
  PrimitiveSymbol,
  Relation,
  Size,
  Uint8,
  Uint16,
  Uint32,
  Utf8,
} from 'binspector';

class Move {
  @Float32 x!: number;
  @Float32 y!: number;
}

class Key {
  @Uint16 code!: number;
  @Uint8 modifiers!: number;
}

class Note {
  @Uint32 author!: number;
  @Uint8 size!: number;
  @Size('size') @Utf8 text!: string;
}

class Message {
  @Uint8 timed!: number;
  @IfThen((message: Message) => message.timed === 1, PrimitiveSymbol.u32) time?: number;
  @Uint8 kind!: number;
  @Uint16 size!: number;
  @Choice('kind', { 1: Move, 2: Key, 3: Note }) body!: Move | Key | Note;
}

export class Root {
  @Uint32 count!: number;
  @Count('count') @Relation(Message) items!: Message[];
}
