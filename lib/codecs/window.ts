import type { Cursor, Extent } from '../io/cursor';
import { plural } from '../io/errors';
import { hiddenBytes, hide } from '../io/hidden';
import type { Input } from '../io/input';
import { badArgument } from '../io/options';
import type { Output } from '../io/output';
import type { Quantity } from './amount';
import { afterBytes, bindWhole, type Coder, type Scope, Wrapper } from './coder';
import { bindCount, type Count, type CountOptions, PrefixCount } from './count';
import { OpenWindow } from './extent';
import { creators } from './shadow';

/** @internal A value inside so many bytes. What it leaves over travels with the instance. */
export class WindowCoder extends Wrapper {
  constructor(
    inner: Coder,
    readonly size: Count,
    readonly clamp: boolean,
    readonly kind: string,
    readonly holdsBits: boolean,
  ) {
    super(inner);
  }

  read(input: Input): unknown {
    input.closeBits();
    let size = this.size.read(input);
    if (this.clamp && !input.has(size)) size = input.end - input.position;
    const { end } = input;
    const outer = input.open(size);
    const value = this.inner.read(input);
    this.leave(input, outer, end, value);
    return value;
  }

  leave(input: Input, outer: Extent, end: number, value?: unknown): void {
    keepLeftovers(input, this.kind, value, this.size.fixed >= 0);
    input.window = outer;
    input.setEnd(end);
  }

  write(output: Output, value: unknown): unknown {
    const { size } = this;
    output.closeBits();
    return size instanceof PrefixCount
      ? this.writePrefixed(output, size, value)
      : this.writeSized(output, size, value);
  }

  private writeSized(output: Output, size: Quantity, value: unknown): unknown {
    const start = output.position;
    const window = new OpenWindow(output, size.fixed);
    const written = this.inner.write(output, value);
    window.flush();
    const used = output.position - start;
    const kept = leftovers(output, this.kind, value);
    const natural = used + (kept?.length ?? 0);
    // A question about what remains concerns the window around this one.
    const known = output.plan?.checks.length ?? 0;
    const expected = size.derived ? natural : size.expected(output, natural, start);
    const question = output.plan?.checks.splice(known);
    const room = expected - used;
    const pads = output.sealed < 0 && (size.fixed >= 0 || expected === natural);
    if (room < 0 || (room && !pads && !this.clamp)) {
      output.fail('BAD_LENGTH', `takes ${plural(used)}, but its size is ${expected}`, start);
    }
    if (pads) output.pad(room, 0, kept);
    else if (kept && natural < expected) output.put(kept);
    window.close();
    if (question) output.plan!.checks.push(...question);
    if (size.derived) size.write(output, expected, start);
    // A clamped size that overshoots reads back the same only at the very end.
    if (output.position - start < expected) output.seal();
    return written;
  }

  /** The prefix comes first but is known last, and even its width may depend on the size. */
  private writePrefixed(output: Output, size: PrefixCount, value: unknown): unknown {
    const { pos, position } = output;
    const fixedWidth = size.coder.end(0) / 8;
    const undo = fixedWidth ? undefined : output.checkpoint();
    let width = fixedWidth || (output.plan?.widths.get(value) ?? 1);
    for (let tries = 0; tries < 8; tries++) {
      output.take(width);
      const { placed } = output;
      const window = new OpenWindow(output);
      const written = this.inner.write(output, value);
      window.flush();
      putLeftovers(output, this.kind, value);
      window.close();
      const end = output.pos;
      if (fixedWidth) {
        output.pos = pos;
        size.write(output, end - pos - width);
        output.pos = end;
        return written;
      }
      const movable = output.placed === placed;
      const prefix = output.detached(position, () => size.write(output, end - pos - width));
      if (prefix.length === width || movable) {
        output.pos += prefix.length - width;
        if (prefix.length !== width) {
          output.more(0);
          output.bytes.copyWithin(pos + prefix.length, pos + width, end);
        }
        output.bytes.set(prefix, pos);
        return written;
      }
      undo!();
      output.planned().widths.set(value, (width = prefix.length));
    }
    output.fail('CONFLICT', 'no one width of the prefix suits the size and the padding');
  }

  override end(start: number): number {
    return this.clamp ? NaN : afterBytes(start, this.size.fixed);
  }
}

/** @internal Passes over the rest of the window, and keeps it unless it can be made again. */
export function keepLeftovers(
  input: Input,
  kind: string,
  value: unknown,
  zerosAreImplied = false,
): void {
  input.closeBits();
  const left = input.end - input.position;
  // Where pointers lead, the writer lays the bytes out afresh.
  if (!left || input.window.reach > input.position) return input.seek(input.end);
  const bytes = input.trace('(left over)', { read: () => input.borrow(left) }) as Uint8Array;
  if (zerosAreImplied && !bytes.some(Boolean)) return;
  if (carriesLeftovers(input, value)) hide(value, `:${kind}`, bytes.slice());
  else input.keep(kind, bytes);
}

/** An instance in an array carries its own, so that it may change places. */
function carriesLeftovers(cursor: Cursor, value: unknown): value is object {
  return (
    typeof cursor.frame.key === 'number' && !!value && creators.has(Object.getPrototypeOf(value))
  );
}

function leftovers(output: Output, kind: string, value: unknown): Uint8Array | undefined {
  if (output.sealed >= 0) return undefined;
  return carriesLeftovers(output, value)
    ? hiddenBytes.get(value)?.get(`:${kind}`)
    : output.kept(kind);
}

/** @internal Writes back what a window of no fixed size had left over. */
export function putLeftovers(output: Output, kind: string, value: unknown): void {
  const kept = leftovers(output, kind, value);
  if (kept) output.pad(kept.length, 0, kept);
}

/** Options of a size window. */
export interface ClampOptions {
  /** Accepts a size that overshoots the input, as careless writers leave it. */
  clamp?: boolean;
}

/** @internal Binds a window around the coder that `bindInner` makes. */
export function bindWindow(
  scope: Scope,
  spec: CountOptions & ClampOptions,
  bindInner: () => Coder,
): Coder {
  return bindWhole(scope, () => {
    scope.packed = false;
    const size = bindCount(scope, spec) ?? badArgument('a window needs a length or a prefix');
    if (scope.packed)
      badArgument("a size prefix takes whole bytes; use a bit field and @Size('name')");
    return new WindowCoder(bindInner(), size, !!spec.clamp, scope.unique('rest'), scope.packed);
  });
}
