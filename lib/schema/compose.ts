import { Quantity } from '../codecs/amount';
import { bindArray } from '../codecs/array';
import { AtCoder } from '../codecs/at';
import { BitsCoder } from '../codecs/bits';
import { bindWhole, type Coder, Recipe, type Scope } from '../codecs/coder';
import { MagicCoder, SignatureCoder, signatureBytes } from '../codecs/constant';
import { bindCount, type CountSpec } from '../codecs/count';
import { EndianCoder } from '../codecs/endian';
import { littleEndian } from '../codecs/number';
import { Align, type Gap, Padded, ReservedBits, Skip } from '../codecs/padding';
import { ProcessCoder } from '../codecs/process';
import { Query } from '../codecs/query';
import { AssertCoder, ConvertCoder, type Converter, EnumCoder } from '../codecs/rules';
import { bindWindow } from '../codecs/window';
import { show } from '../io/errors';
import { Output } from '../io/output';
import { badArgument } from '../io/options';
import type { Type } from '../io/types';
import type { Facts } from './facts';
import { MEASURABLE_BYTES } from './reflect';

/**
 * Composes a property's value with all that lies between it and its padding, from the inside out.
 * Without a type, the value is the property's magic.
 * @internal
 */
export function composeValue(scope: Scope, facts: Facts, type: Type | undefined): Coder {
  const { reserved, convert, asserts = [], endian, at } = facts;
  if (reserved) return composeReserved(scope, facts, type);
  let coder = composeWindow(scope, facts, type);
  if (convert) coder = new ConvertCoder(scope, coder, convert as Converter<unknown, unknown>);
  for (const { test, message } of asserts)
    coder = new AssertCoder(coder, new Query(scope, test, true), message);
  if (endian && coder instanceof BitsCoder) {
    badArgument(
      "bit fields have no byte order; for a little-endian word, use @Struct({ bitOrder: 'lsb' })",
    );
  }
  if (endian) {
    coder = new EndianCoder(
      coder,
      typeof endian === 'string' ? littleEndian(endian)! : new Query(scope, endian),
    );
  }
  if (!at) return coder;
  // It takes no bytes here, so a run of bits goes on around it.
  scope.packed = true;
  return new AtCoder(scope, coder, new Quantity(scope, at.offset, at, -Infinity));
}

function composeWindow(scope: Scope, facts: Facts, type: Type | undefined): Coder {
  const { size, process, repeat } = facts;
  // Text or bytes that fill a window are simply counted by its size.
  if (size && !size.clamp && !process && !repeat && measureOf(type) === 'bytes') {
    return composeItem(scope, facts, type, { ...size, window: true });
  }
  const bindContent = (): Coder => composeRepetition(scope, facts, type, !!(size || process));
  const bindProcessed = process
    ? () => new ProcessCoder(scope, bindWhole(scope, bindContent), process)
    : bindContent;
  return size ? bindWindow(scope, size, bindProcessed) : bindProcessed();
}

function composeRepetition(
  scope: Scope,
  facts: Facts,
  type: Type | undefined,
  fills: boolean,
): Coder {
  const { repeat } = facts;
  if (measureOf(type) && !repeat?.until) {
    return composeItem(scope, facts, type, repeat ?? (fills ? {} : undefined));
  }
  const bindItem = (): Coder => composeItem(scope, facts, type, undefined);
  if (!repeat) return bindItem();
  const until = repeat.until && new Query(scope, repeat.until, true);
  return bindArray(scope, bindItem, bindCount(scope, repeat), until);
}

function measureOf(type: Type | undefined): Recipe['measurable'] {
  return type instanceof Recipe && type.measurable;
}

function composeItem(scope: Scope, facts: Facts, type: Type | undefined, count?: CountSpec): Coder {
  const { magic, members } = facts;
  const numeric = typeof magic === 'number' || typeof magic === 'bigint';
  if (!type) {
    if (numeric) badArgument('a number in @Magic goes with an integer decorator, such as @U32');
    return new SignatureCoder(magic!);
  }
  const coder = type instanceof Recipe ? type.make(scope, count) : scope.bind(type);
  if (magic === undefined)
    return members && !members.open ? new EnumCoder(coder, members.source) : coder;
  const { kind } = coder.shape;
  const widened =
    kind === 'bigint' && Number.isSafeInteger(magic) ? BigInt(magic as number) : magic;
  const value = kind === 'bytes' && !numeric ? signatureBytes(magic) : widened;
  try {
    if (!scope.derives && !scope.watches && !scope.looksUp) coder.write(new Output(16), value);
  } catch {
    badArgument(`the magic ${show(magic)} does not fit the field`);
  }
  return new MagicCoder(coder, value);
}

function composeReserved(scope: Scope, facts: Facts, type: Type | undefined): Coder {
  const { reserved, repeat, size, at, checksum, magic, asserts, members } = facts;
  if (at || checksum || asserts || members || magic !== undefined) {
    badArgument(
      'a bare @Skip reads no value, so there is none to place or check; drop one decorator',
    );
  }
  const counted = size ?? (type === MEASURABLE_BYTES ? repeat : undefined);
  const skip = (amount: Quantity): Skip => new Skip(scope, amount, reserved!.fill, 'reserved');
  if (counted?.length !== undefined) return skip(new Quantity(scope, counted.length, counted));
  const bits = composeWindow(scope, facts, type).end(0);
  if (Number.isNaN(bits))
    badArgument('a bare @Skip needs a field of fixed width; else use @Skip(amount)');
  return scope.packed
    ? new ReservedBits(scope, bits, reserved!.fill)
    : skip(new Quantity(scope, bits / 8));
}

/** @internal Adds `@Skip(n)` and `@Align`, and then the padding of a C layout, if any. */
export function composePadding(scope: Scope, facts: Facts, coder: Coder, natural?: Gap): Coder {
  const { skip, alignBefore, alignAfter } = facts;
  const align = (fact: Facts['alignBefore']): Gap | undefined =>
    fact && new Align(scope, fact.multiple, fact.fill);
  const skipped = skip && new Skip(scope, new Quantity(scope, skip.amount, skip), skip.fill);
  const before = [skipped, align(alignBefore), natural].filter((gap) => !!gap);
  const after = [align(alignAfter)].filter((gap) => !!gap);
  return before.length || after.length ? new Padded(coder, before, after) : coder;
}
