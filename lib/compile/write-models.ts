import { ArrayCoder, countEmpty } from '../codecs/array';
import { type Field, looksInitial } from '../codecs/field';
import { Model } from '../codecs/model';
import { type NumberCoder } from '../codecs/number';
import { Query } from '../codecs/query';
import { Reference, typedKey } from '../codecs/reference';
import { fit } from '../codecs/shape';
import { SwitchCoder, TaggedCoder } from '../codecs/union';
import { hiddenBytes, hidingPrototypes } from '../io/hidden';
import { isPlainNumber, operandCode, switchOver } from './inlining';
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

/** @internal Generates the writing of models, arrays and unions, with the fields that they derive. */
export abstract class ModelWriter extends ValueWriter {
  private readonly patches = new Map<Site, Map<string, Patch>>();

  protected model(model: Model, self: string): void {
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
        if (ownOrigin && (this.seals || program.calls)) {
          program.giveUpIf(
            'io.sealed>=0||io.plan?.jobs.length||io.plan?.checks.length||top.corrected',
          );
        }
        const last = `${index}===${length}-1`;
        if (until) program.giveUpIf(`!!${this.foresee(until, last, item)}!==(${last})`);
      }),
    );
    if (!count && !until && !ownOrigin) this.seal();
  }

  protected switch(union: SwitchCoder, value: string): void {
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
    // A guess at the default case has no key to check the answer against.
    if (selector instanceof Query && selector.contextual) program.giveUpIf(`${key}===undefined`);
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

  protected tagged({ tag, cases }: TaggedCoder, value: string): void {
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
