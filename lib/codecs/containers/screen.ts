// What the first field of a type tells about bytes, without a read that fails.
import type { Program } from '../../compile/program';
import { Input, startsWith } from '../../io/input';
import { integerAt } from '../../io/integer';
import { AssertCoder } from '../checks/assert';
import { EnumCoder } from '../checks/enum';
import { MagicCoder, SignatureCoder } from '../checks/magic';
import type { Coder } from '../core/coder';
import { sameValue } from '../core/compare';
import { isNumeric } from '../core/shape';
import { DECIDES, JUMPS } from '../core/traits';
import { Model } from '../model/model';
import { Draft } from '../writing/draft';

/** @internal Whether the bytes between two indexes are surely not the start of some type's value. */
export interface Screen {
  (bytes: Uint8Array, start: number, end: number, le: boolean): boolean;
  /** Its twin, for the bytes from the index `start` to the cursor. */
  emit?(code: Program, start: string): string;
}

/** The coder of the first bytes of every value, and the byte order that is set for it. */
function firstOf(coder: Coder): [Coder, boolean | undefined] {
  let order: boolean | undefined;
  for (const seen = new Set(); coder instanceof Model && !seen.has(coder);) {
    const first: Model['fields'][number] | undefined = coder.fields[0];
    if (!first || first.when || coder.packed) break;
    seen.add(coder);
    order = coder.le ?? order;
    coder = first.coder;
  }
  return [coder, order];
}

function isPlainNumber(coder: Coder, traits = 0): boolean {
  const isBare = coder.traits === traits && !coder.derives.length;
  return isBare && isNumeric(coder.shape) && coder.end(0) > 0;
}

function magicOf(type: Coder, outerOrder: boolean): Uint8Array | undefined {
  const [coder, le = outerOrder] = firstOf(type);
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

/** @internal Undefined unless a type starts with a signature, or with a number that it checks. */
export function screenOf(type: Coder): Screen | undefined {
  const [first, order] = firstOf(type);
  if (first instanceof SignatureCoder) {
    const magic = first.bytes;
    return (bytes, start, end) => {
      const known = end - start < magic.length ? magic.subarray(0, end - start) : magic;
      return !startsWith(bytes, start, known);
    };
  }
  const tests: ((value: unknown) => unknown)[] = [];
  let number = first;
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
