import { ArrayCoder, countEmpty } from '../codecs/array';
import { BitsCoder } from '../codecs/bits';
import { BooleanCoder } from '../codecs/boolean';
import { BytesCoder } from '../codecs/bytes';
import type { Coder } from '../codecs/coder';
import { MagicCoder, SignatureCoder } from '../codecs/constant';
import { EndianCoder } from '../codecs/endian';
import { force, Lazy } from '../codecs/lazy';
import { Model } from '../codecs/model';
import { VarintCoder } from '../codecs/number';
import { OptionalCoder } from '../codecs/optional';
import { Gap, Padded, ReservedBits } from '../codecs/padding';
import { AssertCoder, ConvertCoder, EnumCoder } from '../codecs/rules';
import { TextCoder } from '../codecs/text';
import { SwitchCoder, TaggedCoder, type Union } from '../codecs/union';
import { WindowCoder } from '../codecs/window';
import { copyBytes } from '../io/bytes';
import {
  isInlined,
  isPlainNumber,
  isPlainText,
  isPlainUnion,
  operandCode,
  switchOver,
} from './inlining';
import { ValueReader } from './read-values';

/** @internal Generates the reading of any coder: the hot shapes inline, and the others by a call. */
export class Reader extends ValueReader {
  read(coder: Coder): string {
    const { program } = this;
    return this.inline(coder) || program.callOut(`${program.constant(coder)}.read(io)`);
  }

  private inline(coder: Coder): string | false {
    const { program } = this;
    const inField = !!program.place('');
    if (isPlainNumber(coder)) return this.number(coder);
    if (coder instanceof Model) return isInlined(program, coder) && this.model(coder);
    if (coder instanceof VarintCoder) return this.varint(coder);
    if (coder instanceof BitsCoder) return this.bits(coder.width.fixed, coder.lsb, !!coder.signed);
    if (coder instanceof ReservedBits) return this.reservedBits(coder);
    if (coder instanceof BooleanCoder) return program.let(`${this.read(coder.inner)}!==0`);
    if (coder instanceof Gap) return this.gap(coder);
    if (coder instanceof ArrayCoder) return this.array(coder);
    if (coder instanceof WindowCoder) return inField && !coder.holdsBits && this.window(coder);
    if (coder instanceof SwitchCoder)
      return (
        isPlainUnion(coder) && this.union(coder, program.let(operandCode(program, coder.selector)))
      );
    if (coder instanceof TaggedCoder)
      return coder.distinct && isPlainUnion(coder) && this.union(coder, this.read(coder.tag));
    if (coder instanceof TextCoder) {
      return isPlainText(coder) && (inField || coder.framing !== 'fixed') && this.text(coder);
    }
    if (coder instanceof BytesCoder) {
      const size = this.count(coder.count);
      return this.take(size, (at) =>
        program.let(
          `io.copy?${program.constant(copyBytes)}(b,${at},${size}):b.subarray(${at},${at}+${size})`,
        ),
      );
    }
    if (coder instanceof SignatureCoder) {
      const at = program.fixed(coder.bytes.length);
      coder.bytes.forEach((byte, i) => program.giveUpIf(`b[${at}+${i}]!==${byte}`));
      return (
        program.constant(coder.text ?? coder.bytes) + (coder.text === undefined ? '.slice()' : '')
      );
    }
    if (coder instanceof Padded) {
      coder.before.forEach((gap) => this.gap(gap));
      const value = this.read(coder.inner);
      coder.after.forEach((gap) => this.gap(gap));
      return value;
    }
    if (coder instanceof EndianCoder) {
      const { order } = coder;
      const le =
        typeof order === 'boolean' ? order : program.ask(`${program.constant(coder)}.little(io)`);
      return program.withOrder(le, () => this.read(coder.inner));
    }
    if (coder instanceof OptionalCoder) {
      const [present, value] = [this.read(coder.presence), program.let(`${coder.empty}`)];
      program.giveUpIf(`${present}>1`);
      program.block(`if(${present})`, () => program.emit(`${value}=${this.read(coder.inner)};`));
      return value;
    }
    if (coder instanceof ConvertCoder) {
      return program.let(
        `${program.constant(coder.toValue)}(${this.forced(coder.inner)},${program.owner?.self})`,
      );
    }
    if (coder instanceof EnumCoder) {
      return this.checked(
        coder.inner,
        (value) => `${program.constant(coder.members)}.has(${value})`,
      );
    }
    if (coder instanceof MagicCoder && typeof coder.value !== 'object') {
      return this.checked(coder.inner, (value) => `${value}===${program.constant(coder.value)}`);
    }
    if (!(coder instanceof AssertCoder)) return false;
    const start = program.let(`io.base+${program.here}`);
    return this.checked(coder.inner, (value) => operandCode(program, coder.test, value, start));
  }

  /** Reads a value that must be looked at, so that a lazy pointer cannot wait. */
  private forced(coder: Coder): string {
    const { program } = this;
    const { coderCalls } = program;
    const value = this.read(coder);
    return program.let(
      program.coderCalls > coderCalls ? `${program.constant(force)}(${value})` : value,
    );
  }

  private checked(coder: Coder, test: (value: string) => string): string {
    const value = this.forced(coder);
    this.program.giveUpIf(`!(${test(value)})`);
    return value;
  }

  /** Reads a value into `holder[key]`. */
  private store(holder: string, key: string, coder: Coder): void {
    const { program } = this;
    const { coderCalls } = program;
    const value = this.read(coder);
    const lazy = `if(${value} instanceof ${program.constant(Lazy)})${value}.install(${holder},${key});else `;
    program.emit(`${program.coderCalls > coderCalls ? lazy : ''}${holder}[${key}]=${value};`);
  }

  private model(model: Model): string {
    const { program } = this;
    const self = program.let(`new ${program.constant(model.maker())}()`);
    program.withOrder(model.le, () =>
      program.inside({ model, self, key: '' }, (site) => {
        for (const field of model.fields) {
          const { name, coder, when } = field;
          Object.assign(site, { key: JSON.stringify(name), field: name });
          const readField = (): void => {
            if (!field.packed) this.closeBits();
            if (field.reserved) this.read(coder);
            else this.store(self, site.key, coder);
          };
          program.field(site, () => {
            if (!when) return readField();
            const [present, absent] = [field.markFor(true), field.markFor(false)];
            if (present ?? absent) program.emit('io.measured=false;');
            program.flush();
            program.block(`if(${operandCode(program, when)})`, () => {
              if (present) this.hideIf('io.measured', present, []);
              readField();
            });
            if (absent) program.block('else', () => this.hideIf('io.measured', absent, []));
          });
        }
        site.field = '';
        this.closeBits();
      }),
    );
    if (model.validate)
      program.giveUpIf(`${program.constant(model.validate)}.call(${self})===false`);
    return self;
  }

  /** With `ownOrigin`, each element is a record, from whose start alignment counts. */
  array(
    { inner, count, until }: Pick<ArrayCoder, 'inner' | 'count' | 'until'>,
    ownOrigin = false,
  ): string {
    const { program } = this;
    const length = count && this.count(count);
    program.flush();
    const items = program.let();
    const allocate = program.later();
    const { calls } = program;
    const index = program.let('0');
    const more = length ? `${index}<${length}` : until ? '' : 'p<lim||(io.pos=p,io.has(1))';
    program.inside({ key: index }, () =>
      program.block(`for(;${more};${index}++)`, () => {
        const start = program.let('io.base+p');
        if (ownOrigin) program.emit(`io.origin=${start};`);
        if (until) program.emit(`${items}[${index}]=${this.forced(inner)};`);
        else this.store(items, index, inner);
        const empty = `${program.constant(countEmpty)}(io,${!length && !until})`;
        if (!(inner.end(0) > 0 && inner.end(8) > 8))
          program.emit(`if(io.base+${program.here}===${start})${empty};`);
        program.flush();
        if (ownOrigin && program.coderCalls) program.giveUpIf('io.home.reach');
        if (until) program.emit(`if(${operandCode(program, until, `${items}[${index}]`)})break;`);
      }),
    );
    // The count may be a lie, so room is made only for what the bytes at hand could hold.
    const sure = length && program.calls === calls;
    allocate(
      `${items}=${sure ? `${length}<=lim-p&&${length}<2**24?new Array(${length}):` : ''}[];`,
    );
    return items;
  }

  private window(window: WindowCoder): string {
    const { program } = this;
    const size = program.let(this.count(window.size));
    program.flush();
    if (window.clamp)
      program.emit(`if(p+${size}>lim&&(io.pos=p,!io.has(${size})))${size}=io.end-io.base-p;`);
    const [end, outer] = [program.let('io.end'), program.let()];
    const open = program.later();
    const { coderCalls } = program;
    const value = this.read(window.inner);
    program.flush();
    if (program.coderCalls > coderCalls) {
      open(program.synced(`${outer}=io.open(${size})`));
      program.callOut(`${program.constant(window)}.leave(io,${outer},${end})`);
      return value;
    }
    // No pointer lies inside, so the window is no more than a limit.
    open(
      `if(p+${size}>lim){${program.synced(`io.more(${size})`)}}${outer}=lim;io.lim=lim=p+${size};io.end=io.base+lim;`,
    );
    const fill = window.size.fixed >= 0 ? 0 : -1;
    program.emit(
      `if(p<lim){${this.keep(window.kind, 'p', 'lim', fill)}p=lim}io.lim=lim=${outer};io.end=${end};`,
    );
    return value;
  }

  private union(union: Union, key: string): string {
    const { program } = this;
    const value = program.let();
    switchOver(program, union, key, (coder) => program.emit(`${value}=${this.read(coder)};`));
    return value;
  }
}
