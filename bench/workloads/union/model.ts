import {
  F32,
  Field,
  If,
  LengthPrefixed,
  SizePrefixed,
  Str,
  Struct,
  Switch,
  U8,
  U16,
  U32,
} from 'bytetag';
import { construct } from '../variant';

@Struct({ construct })
export class Move {
  @F32 x = 0;
  @F32 y = 0;
}

@Struct({ construct })
export class Key {
  @U16 code = 0;
  @U8 modifiers = 0;
}

@Struct({ construct })
export class Note {
  @U32 author = 0;
  @LengthPrefixed(8) @Str text = '';
}

@Struct({ construct })
export class Message {
  @U8 timed = 0;
  @If((message: Message) => message.timed === 1) @U32 time?: number;
  @U8 kind = 0;
  @SizePrefixed(16) @Switch('kind', { 1: Move, 2: Key, 3: Note }) body!: Move | Key | Note;
}

@Struct({ construct })
export class Root {
  @LengthPrefixed(32) @Field(Message) items: Message[] = [];
}
