import { ArrayCoder } from '../codecs/array';
import { BitsCoder } from '../codecs/bits';
import { BooleanCoder } from '../codecs/boolean';
import { BytesCoder } from '../codecs/bytes';
import type { Coder } from '../codecs/coder';
import { MagicCoder, SignatureCoder } from '../codecs/constant';
import { EndianCoder } from '../codecs/endian';
import { OpenWindow } from '../codecs/extent';
import { Model } from '../codecs/model';
import { VarintCoder } from '../codecs/number';
import { OptionalCoder } from '../codecs/optional';
import { Gap, Padded, ReservedBits } from '../codecs/padding';
import { type Operand, sameAnswer } from '../codecs/query';
import { Reference } from '../codecs/reference';
import { AssertCoder, ConvertCoder, EnumCoder } from '../codecs/rules';
import { TextCoder } from '../codecs/text';
import { SwitchCoder, TaggedCoder } from '../codecs/union';
import { WindowCoder } from '../codecs/window';
import {
  isInlined,
  isPatchable,
  isPlainNumber,
  isPlainText,
  isPlainUnion,
  operandCode,
} from './inlining';
import { ModelWriter } from './write-models';

/**
 * Generates the writing of any coder: the hot shapes inline, and the others by a call. The code
 * gives up on anything unusual, such as a bad value or hidden bytes, and the coders take over.
 * @internal
 */
export class Writer extends ModelWriter {
  /** The nearest window that is written inline, with the variables of the checks that wait for its end. */
  private window:
    { name: string; depth: number; variables: string[]; checks: string[] } | undefined;

  write(coder: Coder, value: string): void {
    const { program } = this;
    if (this.inline(coder, value) !== false) return;
    const written = program.callOut(`${program.constant(coder)}.write(io,${value})`);
    program.giveUpIf(`${written}!==undefined&&${written}!==${value}`);
  }

  private inline(coder: Coder, value: string): void | false {
    const { program } = this;
    const inField = !!program.place('');
    if (isPlainNumber(coder)) return this.number(coder, value);
    if (coder instanceof Model) return isInlined(program, coder) && this.model(coder, value);
    if (coder instanceof VarintCoder) return this.varint(coder, value);
    if (coder instanceof BitsCoder)
      return this.bits(coder.width.fixed, coder.lsb, value, !!coder.signed);
    if (coder instanceof Gap) return this.gap(coder);
    if (coder instanceof ArrayCoder) return this.array(coder, value);
    if (coder instanceof SwitchCoder) return isPlainUnion(coder) && this.switch(coder, value);
    if (coder instanceof TaggedCoder)
      return coder.distinct && isPlainUnion(coder) && this.tagged(coder, value);
    if (coder instanceof WindowCoder) {
      return inField && !coder.holdsBits && isPatchable(coder.size) && this.windowed(coder, value);
    }
    if (coder instanceof TextCoder) {
      const framed = coder.framing === 'fixed' ? inField : isPatchable(coder.count);
      return framed && isPlainText(coder) && this.text(coder, value);
    }
    if (coder instanceof ReservedBits) {
      this.hidingPlaces++;
      return this.bits(coder.width, coder.lsb, '0');
    }
    if (coder instanceof BooleanCoder) {
      program.giveUpIf(`typeof ${value}!=='boolean'`);
      return this.write(coder.inner, program.let(`${value}?1:0`));
    }
    if (coder instanceof BytesCoder) {
      program.giveUpIf(`!(${value} instanceof Uint8Array)`);
      const size = program.let(`${value}.length`);
      if (coder.count) this.count(coder.count, size);
      program.need(size);
      program.emit(`if(${size})b.set(${value},p);p+=${size};`);
      return coder.count ? undefined : this.seal();
    }
    if (coder instanceof SignatureCoder) {
      if (value !== 'undefined') {
        if (coder.text === undefined) return false;
        program.giveUpIf(`${value}!==${program.constant(coder.text)}`);
      }
      return coder.bytes.forEach((byte) => this.fill('1', byte));
    }
    if (coder instanceof Padded) {
      coder.before.forEach((gap) => this.gap(gap));
      this.write(coder.inner, value);
      return coder.after.forEach((gap) => this.gap(gap));
    }
    if (coder instanceof EndianCoder) {
      const { order } = coder;
      const le =
        typeof order === 'boolean' ? order : program.ask(`${program.constant(coder)}.little(io)`);
      return program.withOrder(le, () => this.write(coder.inner, value));
    }
    if (coder instanceof OptionalCoder && !coder.holdsEmpty) {
      const present = program.let(`${value}==null?0:1`);
      this.write(coder.presence, present);
      return program.block(`if(${present})`, () => this.write(coder.inner, value));
    }
    if (coder instanceof ConvertCoder) {
      const stored = program.let(
        `${program.constant(coder.toStored)}(${value},${program.owner?.self})`,
      );
      const back = `${program.constant(coder.toValue)}(${stored},${program.owner?.self})`;
      if (coder.isExact()) program.giveUpIf(`${back}!==${value}`);
      return this.write(coder.inner, stored);
    }
    if (coder instanceof EnumCoder)
      program.giveUpIf(`!${program.constant(coder.members)}.has(${value})`);
    else if (coder instanceof MagicCoder && typeof coder.value !== 'object') {
      program.giveUpIf(`${value}!==${program.constant(coder.value)}`);
    } else if (coder instanceof AssertCoder)
      program.giveUpIf(`!${this.foresee(coder.test, 'true', value)}`);
    else return false;
    this.write(coder.inner, value);
  }

  protected foresee(
    operand: Operand,
    guess: string,
    item?: string,
    index = this.program.here,
  ): string {
    const { program, window } = this;
    if (operand instanceof Reference || !operand.contextual)
      return program.let(operandCode(program, operand, item));
    const at = program.let(`io.base+${index}`);

    program.emit(`io.measured=false;io.toldEnd=${at};`);
    const answer = program.let(operandCode(program, operand, item, at));
    program.emit('io.toldEnd=NaN;');
    // With no window at hand, or many answers to check in it, the coders keep the list.
    if (!window || program.sites.slice(window.depth).some(({ model }) => !model)) {
      if (!/remaining/.test(`${operand.callback}`)) program.giveUpIf('io.measured');
      else {
        const viaCoder = `${program.constant(operand)}.foresee(io,${guess},${item},${at})`;
        program.block('if(io.measured)', () => program.emit(`${answer}=${program.ask(viaCoder)};`));
      }
      return answer;
    }
    // Copied to variables of the window, since these end with their block.
    const held = [at, answer, `${item}`, ...program.selves()];
    const copies = held.map((_, i) => `${window.name}_${window.variables.length + i}`);
    const [heldAt, heldAnswer, heldItem, ...selves] = copies;
    const again = operandCode(program, operand, item && heldItem, heldAt, selves);
    window.variables.push(...copies);
    window.checks.push(
      `${heldAt}!==undefined&&!${program.constant(sameAnswer)}(${again},${heldAnswer})`,
    );
    program.emit(
      `if(io.measured){${answer}=${guess};${copies.map((copy, i) => `${copy}=${held[i]}`)}}`,
    );
    return answer;
  }

  private windowed({ inner, size }: WindowCoder, value: string): void {
    const { program } = this;
    this.hidingPlaces++;
    this.sized(size, (start) => {
      const outer = program.let();
      const [open, declare] = [program.later(), program.later()];
      const { window } = this;
      this.window = { name: outer, depth: program.sites.length, variables: [], checks: [] };
      const { variables, checks } = this.window;
      const { seals } = this;
      const { calls } = program;
      this.write(inner, value);
      this.window = window;
      const viaCoders = program.calls > calls;
      if (viaCoders) program.callOut(`${outer}.flush()`);
      if (size.fixed >= 0) {
        program.flush();
        this.fill(program.let(`Math.max(${start}+${size.fixed}-p,0)`), 0);
      }
      if (checks.length) {
        declare(`let ${variables};`);
        program.emit(`io.toldEnd=io.base+${program.here};`);
        const wrong = program.let(checks.join('||'));
        program.emit('io.toldEnd=NaN;');
        program.giveUpIf(wrong);
      }
      if (viaCoders) {
        open(`io.pos=p;${outer}=new ${program.constant(OpenWindow)}(io,${size.fixed});`);
        program.ask(`${outer}.close()`);
      } else if (this.seals > seals) {
        open(`${outer}=io.sealed;io.sealed=-1;`);
        program.giveUpIf(`io.sealed>=0&&io.sealed!==io.base+${program.here}`);
        program.emit(`io.sealed=${outer};`);
      }
      this.seals = seals;
    });
  }
}
