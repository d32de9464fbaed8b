import { ArrayCoder, countEmpty } from '../codecs/array';
import { BitsCoder } from '../codecs/bits';
import { BooleanCoder } from '../codecs/boolean';
import { BytesCoder } from '../codecs/bytes';
import type { Coder } from '../codecs/coder';
import { MagicCoder, SignatureCoder } from '../codecs/constant';
import { EndianCoder } from '../codecs/endian';
import { OpenWindow } from '../codecs/extent';
import { type Field, looksInitial } from '../codecs/field';
import { Model } from '../codecs/model';
import { type NumberCoder, VarintCoder } from '../codecs/number';
import { OptionalCoder } from '../codecs/optional';
import { Gap, Padded, ReservedBits } from '../codecs/padding';
import { type Operand, Query, sameAnswer } from '../codecs/query';
import { Reference, typedKey } from '../codecs/reference';
import { AssertCoder, ConvertCoder, EnumCoder } from '../codecs/rules';
import { fit } from '../codecs/shape';
import { TextCoder } from '../codecs/text';
import { SwitchCoder, TaggedCoder } from '../codecs/union';
import { WindowCoder } from '../codecs/window';
import { hiddenBytes, hidingPrototypes } from '../io/hidden';
import {
  isInlined,
  isPatchable,
  isPlainNumber,
  isPlainText,
  isSmall,
  operandCode,
  switchOver,
} from './inlining';
import type { Site } from './program';
import { ValueWriter } from './write-values';

/** A number that has been written, and that a later field may overwrite since nothing else sees it. */
interface Patch {
  coder: NumberCoder;
  /** The variables of its index, its byte order and the value that it holds. */
  at: string;
  le: string;
  value: string;
}

/**
 * Generates the writing of any coder: the hot shapes inline, and the others by a call. The code
 * gives up on anything unusual, such as a bad value or hidden bytes, and the coders take over.
 * @internal
 */
export class Writer extends ValueWriter {
  /** The nearest window that is written inline, with the variables of the checks that wait for its end. */
  private window:
    { name: string; depth: number; variables: string[]; checks: string[] } | undefined;
  private readonly patches = new Map<Site, Map<string, Patch>>();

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
    if (coder instanceof SwitchCoder) return isSmall(coder) && this.switch(coder, value);
    if (coder instanceof TaggedCoder)
      return coder.distinct && isSmall(coder) && this.tagged(coder, value);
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
      program.emit(`b.set(${value},p);p+=${size};`);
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
      if (coder.isExact()) program.giveUpIf(`typeof ${value}!=='object'&&${back}!==${value}`);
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

  model(model: Model, self: string): void {
    const { program } = this;
    const { hidingPlaces } = this;
    const { calls } = program;
    program.giveUpIf(
      `${self}.constructor!==${program.constant(model.type)}&&${self}.constructor!==Object`,
    );
    if (model.validate)
      program.giveUpIf(`${program.constant(model.validate)}.call(${self})===false`);
    const refuseHidden = program.later();
    program.withOrder(model.le, () =>
      program.inside({ model, self, key: '' }, (site) => {
        const patches = new Map<string, Patch>();
        this.patches.set(site, patches);
        for (const field of model.fields) {
          Object.assign(site, { key: JSON.stringify(field.name), field: field.name });
          program.field(site, () => this.field(field, site, patches));
        }
        this.closeBits();
        for (const { value } of patches.values()) program.giveUpIf(`${value}===undefined`);
        // A coder has corrected a field, so the model must be written again.
        if (program.calls > calls) program.giveUpIf(`${site.frame}&&${site.frame}.self!==${self}`);
      }),
    );
    if (this.hidingPlaces > hidingPlaces) {
      const mayHide = program.once(
        `${program.constant(hidingPrototypes)}.has(${program.constant(model.type.prototype)})`,
      );
      refuseHidden(`if(${mayHide}&&${program.constant(hiddenBytes)}.has(${self}))return false;`);
    }
    this.hidingPlaces = hidingPlaces;
  }

  private field(field: Field, { self, key }: Site, patches: Map<string, Patch>): void {
    const { program } = this;
    const { coder, when, reserved } = field;
    const value = reserved ? 'undefined' : program.let(`${self}[${key}]`);
    if (!field.packed) this.closeBits();
    if (when) {
      if (when instanceof Query && when.contextual) this.hidingPlaces++;
      const present = this.foresee(when, `${self}[${key}]!=null`);
      program.block(`if(${present})`, () => this.write(coder, value));
      const initial = program.constant(field.initial);
      const differs = `${value}!==${initial}&&!${program.constant(looksInitial)}(${value},${initial})`;
      if (!reserved) program.block('else', () => program.giveUpIf(differs));
      return;
    }
    const unseen = field.references === 1 && !program.sites.some(({ model }) => model?.watches);
    if (!unseen || !isPlainNumber(coder) || coder.shape.kind !== 'number')
      return this.write(coder, value);
    patches.set(field.name, {
      coder,
      at: program.let(program.here),
      le: program.let(program.le),
      value,
    });
    this.number(coder, program.let(`${value}===undefined?0:${value}`));
  }

  protected derive(field: Reference, value: string): void {
    const { program } = this;
    const patch = this.patchFor(field);
    const current = operandCode(program, field);
    if (!patch)
      return program.giveUpIf(`${current}${field.shape.kind === 'bigint' ? '!=' : '!=='}${value}`);
    program.block(`if(${patch.value}!==${value})`, () => {
      program.giveUpIf('top.watched');
      this.number(patch.coder, value, patch.at, patch.le);
      program.emit(`${patch.value}=${value};`);
    });
  }

  /** Inside an array there is none, since the elements could disagree. */
  private patchFor({ path }: Reference): Patch | undefined {
    return this.patches.get(this.program.sites.at(-1)!)?.get(path[0]);
  }

  /** With `ownOrigin`, each element is a record, from whose start alignment counts. */
  array(
    { inner, count, until }: Pick<ArrayCoder, 'inner' | 'count' | 'until'>,
    items: string,
    ownOrigin = false,
  ): void {
    const { program } = this;
    program.giveUpIf(`!Array.isArray(${items})${until ? `||!${items}.length` : ''}`);
    const length = program.let(`${items}.length`);
    if (count) this.count(count, length);
    // Room for all at once: if they end the value, the buffer is exact and need not be copied.
    const size = inner.end(0) / 8;
    if (size) program.need(`${length}*${size}`);
    const index = program.let('0');
    program.inside({ key: index }, () =>
      program.block(`for(;${index}<${length};${index}++)`, () => {
        const [item, start] = [program.let(`${items}[${index}]`), program.let('p')];
        if (ownOrigin) program.emit('io.origin=io.base+p;');
        this.write(inner, item);
        const empty = `${program.constant(countEmpty)}(io,${!count && !until})`;
        if (!(inner.end(0) > 0 && inner.end(8) > 8))
          program.emit(`if(${program.here}===${start})${empty};`);
        if (ownOrigin && this.seals) program.giveUpIf('io.sealed>=0');
        const last = `${index}===${length}-1`;
        if (until) program.giveUpIf(`!!${this.foresee(until, last, item)}!==(${last})`);
      }),
    );
    if (!count && !until && !ownOrigin) this.seal();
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

  private switch(union: SwitchCoder, value: string): void {
    const { program } = this;
    const { selector } = union;
    const byClass = [...union.cases].map(([name, coder]) =>
      coder instanceof Model
        ? `${value}?.constructor===${program.constant(coder.type)}?${JSON.stringify(name)}:`
        : '',
    );
    const key = this.foresee(
      selector,
      `${byClass.join('')}${program.constant(union)}.keysFor(${value})[0]`,
    );
    const all = [...union.cases.values(), union.fallback];
    const classes =
      selector instanceof Reference ? all.filter((coder) => coder instanceof Model) : [];
    if (selector instanceof Reference && this.patchFor(selector)) {
      for (const [name, coder] of union.cases) {
        if (!(coder instanceof Model) || all.indexOf(coder) < all.lastIndexOf(coder)) continue;
        const typed = program.constant(typedKey(name, selector.shape));
        program.emit(`if(${value}?.constructor===${program.constant(coder.type)})${key}=${typed};`);
      }
      program.giveUpIf(`${key}===undefined`);
      this.derive(selector, key);
    }
    switchOver(program, union, key, (coder) => {
      const { coderCalls } = program;
      this.write(coder, value);
      // The coders would correct the key for an instance of another case, which this one may have taken.
      if (/converted|custom|unknown/.test(coder.shape.kind)) {
        for (const { type } of classes)
          program.giveUpIf(`${value} instanceof ${program.constant(type)}`);
      } else if (
        selector instanceof Reference &&
        (program.coderCalls > coderCalls || /array|optional|union/.test(coder.shape.kind))
      ) {
        program.giveUpIf(`${program.constant(fit)}(${program.constant(coder.shape)},${value})<3`);
      }
    });
  }

  private tagged({ tag, cases }: TaggedCoder, value: string): void {
    const { program } = this;
    program.block(`switch(${value}.constructor)`, () => {
      for (const [name, model] of cases) {
        program.block(`case ${program.constant((model as Model).type)}:`, () => {
          this.write(tag, program.constant(typedKey(name, tag.shape)));
          this.write(model, value);
        });
        program.emit('break;');
      }
      program.emit('default:return false;');
    });
  }
}
