// What the first fields of a type tell about bytes, without a read that fails.
import type { Program } from '../../compile/program';
import { Input, startsWith } from '../../io/input';
import { integerAt } from '../../io/integer';
import { AssertCoder } from '../checks/assert';
import { EnumCoder } from '../checks/enum';
import { MagicCoder, SignatureCoder } from '../checks/magic';
import { afterBytes, type Coder } from '../core/coder';
import { sameValue } from '../core/compare';
import { isNumeric } from '../core/shape';
import { BIT_ORDERS, DECIDES, JUMPS, LOOKS_UP } from '../core/traits';
import { Model } from '../model/model';
import { Draft } from '../writing/draft';

/** @internal Whether the bytes between two indexes are surely not the start of some type's value. */
export interface Screen {
  (bytes: Uint8Array, start: number, end: number, le: boolean): boolean;
  /** Its twin, for the bytes from the index `start` to the cursor. */
  emit?(code: Program, start: string): string;
}

/** A coder whose bytes start at the same offset in every value, and the byte order that is set for it. */
interface Leading {
  coder: Coder;
  at: number;
  order: boolean | undefined;
}

/** Only so many checks make up a screen, since one that does not tell costs time. */
const MOST_CHECKS = 4;

/** Whether what follows a coder may lie elsewhere than its size says, or have another byte order. */
function isUnsteady(coder: Coder): boolean {
  const isConstant = coder instanceof MagicCoder || coder instanceof SignatureCoder;
  return coder.grid > 1 || !!(coder.traits & (isConstant ? LOOKS_UP : LOOKS_UP | DECIDES));
}

/** All of those in a type, in their order. */
function leadingIn(type: Coder): Leading[] {
  const found: Leading[] = [];
  /** Takes and returns a bit offset, which is NaN once that varies. */
  const visit = (coder: Coder, start: number, order: Leading['order'], around: Coder[]): number => {
    if (!(coder instanceof Model)) {
      found.push({ coder, at: start / 8, order });
      return isUnsteady(coder) ? NaN : coder.end(start);
    }
    if (coder.packed || coder.manual || around.includes(coder)) return NaN;
    const isRegular = coder.natural === 1 && (coder.inside & BIT_ORDERS) !== BIT_ORDERS;
    for (const field of coder.fields) {
      if (field.when || Number.isNaN(start)) return NaN;
      if (field.packed) start = isUnsteady(field.coder) ? NaN : field.end(start);
      else start = visit(field.coder, afterBytes(start, 0), coder.le ?? order, [...around, coder]);
      if (!isRegular) return NaN;
    }
    return afterBytes(start, 0);
  };
  visit(type, 0, undefined, []);
  return found;
}

function isPlainNumber(coder: Coder, traits = 0): boolean {
  const isBare = coder.traits === traits && !coder.derives.length;
  return isBare && isNumeric(coder.shape) && coder.end(0) > 0;
}

function magicOf(type: Coder, outerOrder: boolean): Uint8Array | undefined {
  const { coder, at, order: le = outerOrder } = leadingIn(type)[0] ?? {};
  if (at !== 0) return undefined;
  if (coder instanceof SignatureCoder) return coder.bytes;
  if (!(coder instanceof MagicCoder) || !isPlainNumber(coder, DECIDES)) return undefined;
  const draft = Object.assign(new Draft(32), { le });
  coder.write(draft, undefined);
  return draft.bytes.slice(0, draft.pos);
}

/** @internal Whether no bytes can be read as both, since their magics differ. */
export function areApart(a: Coder, b: Coder): boolean {
  return [false, true].every((le) => {
    const [one, other] = [magicOf(a, le), magicOf(b, le)];
    return other && one?.some((byte, i) => i < other.length && byte !== other[i]);
  });
}

/** @internal The condition that the bytes at hand may start a type's value, by their number and its magic. */
export function emitMayStart(code: Program, type: Coder): string {
  const [big, little] = [false, true].map((le) => {
    const bytes = [...(magicOf(type, le) ?? [])].slice(0, 8);
    const match = bytes.map((byte, i) => `b[p+${i}]===${byte}`).join('&&');
    return match ? `${match}||p+${bytes.length}>lim` : 'true';
  });
  const size = type.traits & JUMPS ? NaN : type.end(0) / 8;
  const hasRoom = size > 0 && type.grid === 1 ? `io.base+p+${size}<=io.end&&` : '';
  return `${hasRoom}(${big === little ? big : `${code.le}?${little}:${big}`})`;
}

/** The test of a check that looks at nothing but its value. */
function testOf(coder: Coder): ((value: unknown) => unknown) | undefined {
  if (coder instanceof MagicCoder) return (value) => sameValue(value, coder.value);
  if (coder instanceof EnumCoder) return (value) => coder.members.has(value);
  if (!(coder instanceof AssertCoder) || coder.test.takesSelf) return undefined;
  return coder.test.callback as (value: unknown) => unknown;
}

/** Undefined unless it is a signature, or a number that is checked. Its bytes are those at `start`. */
function screenOfPart({ coder, order }: Leading): Screen | undefined {
  if (coder instanceof SignatureCoder) {
    const magic = coder.bytes;
    return (bytes, start, end) => {
      const known = end - start < magic.length ? magic.subarray(0, end - start) : magic;
      return !startsWith(bytes, start, known);
    };
  }
  const tests: ((value: unknown) => unknown)[] = [];
  let number = coder;
  for (let test; (test = testOf(number)); number = (number as MagicCoder).inner)
    tests.unshift(test);
  if (!tests.length || !isPlainNumber(number)) return undefined;
  const size = number.end(0) / 8;
  const input = new Input().over(new Uint8Array(size));
  const rejects = (bytes: Uint8Array, start: number, le: boolean): boolean => {
    for (let i = 0; i < size; i++) input.bytes[i] = bytes[start + i];
    input.pos = 0;
    input.le = order ?? le;
    try {
      const value = number.read(input);
      for (let i = 0; i < tests.length; i++) if (!tests[i](value)) return true;
      return false;
    } catch {
      // A whole read will tell what the error means.
      return false;
    }
  };
  const screen: Screen = (bytes, start, end, le) =>
    end - start >= size && rejects(bytes, start, le);
  const { integer } = number;
  if (!integer) return screen;
  screen.emit = (code, start) => {
    const value = `${code.constant(integerAt)}(b,${start},${code.constant(integer)},${order ?? code.le})`;
    const passes = tests.map((test) => `${code.constant(test)}(${value})`);
    return `p-${start}>=${size}&&!(${passes.join('&&')})`;
  };
  return screen;
}

/** @internal The expression of a screen's answer, for the bytes from the index `start` to the cursor. */
export function emitScreen(code: Program, screen: Screen, start: string): string {
  return screen.emit?.(code, start) ?? `${code.constant(screen)}(b,${start},p,${code.le})`;
}

/** @internal Undefined unless a type has a signature, or a number that it checks, at a fixed offset. */
export function screenOf(type: Coder): Screen | undefined {
  const parts = leadingIn(type)
    .flatMap((part) => {
      const screen = screenOfPart(part);
      return screen ? { at: part.at, screen } : [];
    })
    .slice(0, MOST_CHECKS);
  if (!parts.length) return undefined;
  const screen: Screen = (bytes, start, end, le) =>
    parts.some(({ at, screen }) => start + at < end && screen(bytes, start + at, end, le));
  screen.emit = (code, start) => {
    const each = parts.map(({ at, screen }) => {
      const from = `(${start}+${at})`;
      return `${from}<p&&${emitScreen(code, screen, from)}`;
    });
    return `(${each.join('||')})`;
  };
  return screen;
}
