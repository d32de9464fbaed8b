import { Bool, F32, F64, I8, I16, I32, Length, LengthPrefixed, Str, U8, U16, U32 } from 'bytetag';

export class Root {
  @U32 id = 1;
  @U16 version = 2;
  @U8 kind = 3;
  @Bool visible = true;
  @LengthPrefixed(8) @Str name = 'ab';
  @I32 left = -1;
  @I32 top = -2;
  @U16 width = 4;
  @U16 height = 5;
  @F32 scale = 1;
  @F32 angle = 2;
  @F64 time = 1;
  @I8 layer = -3;
  @I16 order = -4;
  @Length(4) @Str code = 'cd';
  @U8 count = 2;
  @Length('count') @U16 stops = [6, 7];
  @U32 colour = 8;
  @Bool locked = false;
  @U32 parent = 9;
}

/** The bytes of `new Root()`. */
export const hex =
  '01000000 0200 03 01 026162 ffffffff feffffff 0400 0500 0000803f 00000040 ' +
  '000000000000f03f fd fcff 63640000 02 06000700 08000000 00 09000000';
