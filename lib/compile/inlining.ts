import { Quantity, type Scale } from '../codecs/amount';
import { BitsCoder } from '../codecs/bits';
import { BooleanCoder } from '../codecs/boolean';
import type { Coder, Wrapper } from '../codecs/coder';
import { MagicCoder } from '../codecs/constant';
import type { Count } from '../codecs/count';
import type { Model } from '../codecs/model';
import { NumberCoder, VarintCoder } from '../codecs/number';
import { ReservedBits } from '../codecs/padding';
import type { Operand } from '../codecs/query';
import { Reference } from '../codecs/reference';
import { AssertCoder, ConvertCoder, EnumCoder } from '../codecs/rules';
import type { TextCoder } from '../codecs/text';
import type { SwitchCoder, Union } from '../codecs/union';
import type { Program } from './program';

/** Past this many lines a nested model is called, since engines do not optimise huge functions. */
const MOST_LINES = 1200;

const TRANSPARENT = [BooleanCoder, EnumCoder, AssertCoder, ConvertCoder, MagicCoder];

function isPlainBits(coder: Coder): boolean {
  if (TRANSPARENT.some((type) => coder instanceof type))
    return isPlainBits((coder as Wrapper).inner);
  if (coder instanceof ReservedBits) return !coder.fill;
  return (
    coder instanceof BitsCoder &&
    coder.width.fixed <= (coder.signed ? 32 : 53) &&
    !coder.big &&
    coder.signed !== 'magnitude'
  );
}

/** @internal Whether code can be generated for a model: above all, its bit offsets must be known. */
export function isCompilable({ fields, manual, marked, origin, packed }: Model): boolean {
  let bits = 0;
  return (
    !(manual || marked || origin || packed) &&
    fields.every(({ coder, packed, when }) => {
      const midByte = bits % 8 > 0;
      bits = packed ? coder.end(bits) : 0;
      return packed ? !when && isPlainBits(coder) : !(when && midByte);
    })
  );
}

/** @internal Whether a model's code goes into this program, rather than being called. */
export function isInlined(program: Program, model: Model): boolean {
  const recursive = program.sites.some((site) => site.model === model);
  return !recursive && program.lines.length < MOST_LINES && isCompilable(model);
}

/** @internal Whether a number has a `DataView` method, or is easily put together from those. */
export function isPlainNumber(coder: Coder): coder is NumberCoder {
  if (!(coder instanceof NumberCoder)) return false;
  const { kind, size } = coder.format;
  return kind === 'f' ? size > 2 : size <= 4 || size === 8;
}

/** @internal The name of a number's `DataView` methods, after `get` or `set`. */
export function viewName({ format: { kind, size } }: NumberCoder): string {
  const name = { f: 'Float', i: 'Int', u: 'Uint' }[kind] + 8 * size;
  return size === 8 && kind !== 'f' ? `Big${name}` : name;
}

/** @internal Whether a count is simple enough to be filled in after what it counts. */
export function isPatchable(count: Count | undefined): boolean {
  if (!count || count instanceof Quantity) return true;
  const { coder } = count;
  return (coder instanceof VarintCoder && !coder.format.big) || isPlainNumber(coder);
}

/** @internal Whether text is exact, unpadded, and ends, if at all, with a byte that is ASCII. */
export function isPlainText({
  exact,
  framing,
  count,
  formats: [format, other],
}: TextCoder): boolean {
  const { terminator, pad, encoding } = format;
  if (!exact || pad || encoding !== other.encoding) return false;
  if (framing === 'counted') return !terminator;
  if (count && !(count.fixed >= 0)) return false;
  return terminator?.length === 1 && terminator[0] <= (framing === 'fixed' ? 0 : 127);
}

/** @internal The expression of an earlier field, or of a call to a user's function. */
export function operandCode(
  program: Program,
  operand: Operand,
  item?: string,
  at?: string,
  selves = program.selves(),
): string {
  const self = selves.at(-1) ?? 'undefined';
  if (operand instanceof Reference)
    return self + operand.path.map((name) => `?.[${JSON.stringify(name)}]`).join('');
  const given = [item ?? [], self, operand.contextual ? program.context(at, selves) : []];
  return `${program.constant(operand.callback)}(${given.flat()})`;
}

/** @internal The expression of what a stored count includes besides its field. */
export function includesCode(program: Program, { includes }: Scale, at?: string): string {
  if (typeof includes === 'number') return `(${includes})`;
  return `Number(${operandCode(program, includes, undefined, at)})`;
}

/** @internal Whether a union is inlined. A large one is not, as each variable takes room on the stack. */
export function isPlainUnion(union: Union): boolean {
  return union.cases.size <= 32 && !(union as SwitchCoder).keepsKey;
}

/** @internal Generates a `switch` over a union's keys, which the coders compare as text. */
export function switchOver(
  program: Program,
  union: Union,
  key: string,
  each: (coder: Coder) => void,
): void {
  program.block(`switch(typeof ${key}==='number'&&${key}===${key}?${key}:String(${key}))`, () => {
    const branch = (labels: string, coder: Coder): void => {
      program.block(labels, () => each(coder));
      program.emit('break;');
    };
    for (const [name, coder] of union.cases) {
      branch(`${`${+name}` === name ? `case ${+name}:` : ''}case ${JSON.stringify(name)}:`, coder);
    }
    if (union.fallback) branch('default:', union.fallback);
    else program.block('default:', () => program.giveUpIf('true'));
  });
}

/** @internal The expressions of an integer's bytes at `at`, the least significant first. */
export function bytesOf(size: number, at: string, le: unknown): string[] {
  return Array.from({ length: size }, (_, i) => `b[${at}+(${le}?${i}:${size - 1 - i})]`);
}
