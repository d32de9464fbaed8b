import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { EmitsWrite, WriteProgram, Written } from '../../compile/write-program';
import type { UserFunction } from '../../io/cursor';
import { UTF8 } from '../../io/encodings';
import { show } from '../../io/errors';
import type { Input } from '../../io/input';
import { checkOptions } from '../../io/options';
import type { Codec, Type } from '../../io/types';
import type { Coder } from '../core/coder';
import { type Binder, CoderFactory } from '../core/factory';
import { fit, isStruct, type Shape, typedKey } from '../core/shape';
import { PlainModel } from '../model/plain';
import { Callback } from '../operands/callback';
import { bindOperand, FieldRef, type Operand } from '../operands/field-ref';
import { DERIVER } from '../writing/deriver';
import type { Draft } from '../writing/draft';
import { type EmittedCase, ListedCase } from './listed-case';
import { type Cases, classOf, Union } from './union';

/** @internal A union whose key is an earlier field, or a function's result. */
export class SwitchCoder extends Union {
  override readonly structure = 'switch';
  /** Set if the key may follow from what remains, and a value may not tell the writer which it was. */
  readonly keepsKey: boolean;
  private readonly kind: string;
  /** The classes that have one key each, which their instances therefore derive. */
  private readonly keyByClass = new Map<unknown, string>();

  constructor(
    binder: Binder,
    readonly selector: Operand,
    cases: Cases,
    fallback: Type | undefined,
  ) {
    super(binder, cases, fallback);
    this.include(selector);
    const kinds = this.all().map((coder) => classOf(coder) ?? coder.shape.kind);
    const vague = kinds.some(
      (kind) => typeof kind === 'string' && /converted|custom|unknown|optional|union/.test(kind),
    );
    const shapes = this.all().map(({ shape }) => shape);
    const isShared = (shape: Shape): boolean =>
      shape.kind === 'constant' && shapes.some((it) => it !== shape && fit(it, shape.value));
    this.keepsKey =
      selector.contextual && (vague || shapes.some(isShared) || new Set(kinds).size < kinds.length);
    this.kind = binder.unique('key');
    if (!(selector instanceof FieldRef)) return;
    this.checkKeys(selector.shape);
    if (!selector.settable || !/number|bigint|boolean|string/.test(selector.shape.kind)) return;
    for (const [key, coder] of this.cases) {
      const type = classOf(coder);
      if (type && kinds.indexOf(type) === kinds.lastIndexOf(type)) this.keyByClass.set(type, key);
    }
  }

  read(input: Input): unknown {
    const key = this.selector.ask(input);
    if (this.keepsKey && this.selector.measured) input.keep(this.kind, UTF8.encode(String(key))!);
    return this.select(input, key).read(input);
  }

  write(draft: Draft, value: unknown): unknown {
    const { selector } = this;
    const key =
      selector instanceof FieldRef
        ? this.deriveKey(draft, selector, value)
        : this.foreseeKey(draft, selector, value);
    return this.select(draft, key).write(draft, value);
  }

  private foreseeKey(draft: Draft, selector: Callback, value: unknown): unknown {
    let guessed: unknown;
    const guess = (): unknown => {
      const kept = draft.kept(this.kind);
      const earlier = kept && UTF8.decode(kept, true);
      const shape = kept && this.caseOf(earlier)?.shape;
      return (guessed = shape && fit(shape, value) ? earlier : this.keysFor(value)[0]);
    };
    const accepts = (answer: unknown): boolean => this.caseOf(answer) === this.caseOf(guessed);
    return selector.foresee(draft, guess, 0, undefined, { accepts });
  }

  /** The field keeps its value, unless the value's class calls for another. */
  deriveKey(draft: Draft, selector: FieldRef, value: unknown): unknown {
    const own = this.keyByClass.get((value as object | undefined)?.constructor);
    if (own !== undefined) {
      selector.setter!.derive(draft, own);
      return own;
    }
    const stored = selector.setter!.peek(draft);
    const current = this.caseOf(stored);
    const rank = current ? fit(current.shape, value) : 0;
    if (rank === 3 || !selector.settable) return selector.ask(draft);
    const keys = this.keysFor(value);
    const rival = this.cases.get(keys[0])?.shape;
    if (!rival || (rank && (rival.kind !== 'model' || fit(rival, value) <= rank)))
      return selector.ask(draft);
    if (keys.length > 1) {
      const needs = `${show(value)} needs ${keys.join(' or ')}`;
      draft.fail('BAD_VALUE', `${selector.name} is ${show(selector.ask(draft))}, but ${needs}`);
    }
    selector.setter!.derive(draft, keys[0]);
    return keys[0];
  }

  protected override canEmit(): boolean {
    return !this.keepsKey && super.canEmit();
  }

  override emitRead(code: ReadProgram): string {
    if (!this.canEmit()) return super.emitRead(code);
    this.loosen(code);
    const key = code.let(this.selector.emitAsk(code));
    return this.emitSelect(code, key, (coder) => coder.emitRead(code));
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    return this.canEmit() ? this.emitChoice(code, value) : super.emitWrite(code, value);
  }

  override withCases(substitute: (coder: Coder) => EmitsWrite | undefined): EmitsWrite | undefined {
    const substitutes = new Map(this.all().map((coder) => [coder, substitute(coder)]));
    const isInlined = this.canEmit() && this.listed.every(([, it]) => substitutes.get(it) === it);
    if (!isInlined || [...substitutes.values()].includes(undefined)) return undefined;
    return { emitWrite: (code, value) => this.emitChoice(code, value, substitutes) };
  }

  private emitChoice(
    code: WriteProgram,
    value: string,
    substitutes?: Map<EmittedCase, EmitsWrite | undefined>,
  ): Written {
    this.loosen(code);
    const { selector } = this;
    const write = (coder: EmittedCase): Written =>
      (substitutes?.get(coder) ?? coder).emitWrite(code, value);
    // Among many classes, each look at it takes as long as the rest of a small case.
    const own = code.let(`${value}?.constructor`);
    if (selector instanceof Callback) {
      const byClass = (this.listed.length ? [] : this.inlined).map(([name, coder]) =>
        classOf(coder) ? `${this.emitIs(code, own, coder)}?${JSON.stringify(name)}:` : '',
      );
      const guess = `${byClass.join('')}${code.constant(this)}.keysFor(${value})[0]`;
      const key = selector.emitForesee(code, guess);
      // A guess at the default case has no key to check the answer against.
      if (selector.contextual) code.giveUpIf(`${key}===undefined`);
      return this.emitSelect(code, key, write);
    }
    return this.emitSelect(code, this.emitKey(code, selector, own), (coder) => {
      // `write` might take a value that suits this case only loosely for that of another.
      const { kind } = coder.shape;
      if (!isStruct(coder.shape) && this.all().some(({ shape }) => isStruct(shape)))
        code.giveUpIf(`${own}===Object`);
      if (/converted|custom|unknown/.test(kind)) {
        const types = this.all().flatMap((each) => classOf(each) ?? []);
        const isOfAny = (it: unknown): boolean => types.some((type) => it instanceof type);
        if (types.length)
          code.giveUpIf(`typeof ${value}==='object'&&${code.constant(isOfAny)}(${value})`);
      } else if (coder.shape.kind === 'model' && coder.shape.model instanceof PlainModel) {
        code.giveUpIf(`!${coder.shape.model.emitFits(code, value)}`);
      } else if (!classOf(coder)) {
        code.giveUpIf(`${code.constant(fit)}(${code.constant(coder.shape)},${value})<3`);
      } else {
        const exact = this.emitIs(code, own, coder);
        code.giveUpIf(`!(${exact})&&${own}!==Object`);
      }
      return write(coder);
    });
  }

  /** The twin of `deriveKey`, for the classes that have one key each. */
  private emitKey(code: WriteProgram, selector: FieldRef, own: string): string {
    const keys = [...this.keyByClass].map(
      ([type, name]) => [type, typedKey(name, selector.shape)] as const,
    );
    const key = code.let(
      this.listed.length
        ? `${code.constant(new Map(keys))}.get(${own})`
        : `${keys.map(([type, it]) => `${own}===${code.constant(type)}?${code.constant(it)}:`).join('')}undefined`,
    );
    if (keys.length)
      code.block(`if(${key}!==undefined)`, () => selector.setter!.emitSet(code, key));
    code.block(`if(${key}===undefined)`, () => code.emit(`${key}=${selector.emitForesee(code)};`));
    return key;
  }

  private emitIs(code: Program, own: string, coder: EmittedCase): string {
    const type = coder instanceof ListedCase ? coder.type : code.constant(classOf(coder));
    return `${own}===${type}`;
  }
}

/** @internal */
export function switchCodec<T>(
  selector: string | UserFunction,
  cases: Cases,
  options?: { default?: Type },
): Codec<T> {
  return new CoderFactory((binder) => {
    checkOptions(options, 'default');
    return new SwitchCoder(binder, bindOperand(binder, selector, DERIVER), cases, options?.default);
  });
}
