import type { Coder } from '../codecs/core/coder';
import { factoryOf, LAYER_ORDER, type Layers } from '../codecs/core/factory';
import type { Shape } from '../codecs/core/shape';
import { PACKED } from '../codecs/core/traits';
import { Field, type FieldMaker } from '../codecs/model/field';
import type { Model } from '../codecs/model/model';
import { isLsb } from '../io/bit-fields';
import { SchemaError } from '../io/errors';
import type { Fields } from '../io/frame';
import { badArgument, checkChoice, littleEndian } from '../io/options';
import { FieldBinder } from './binder';
import { atPath, type Declaration, declarationOf, pathOf } from './declaration';
import { reflectType } from './reflect';
import { designType } from './registry';

/** @internal Checks a class's annotations, and fills its model in from them. */
export class ModelBuilder {
  private readonly declaration: Declaration;
  private readonly lsb: boolean;
  private blank: Fields | undefined;
  /** The field that takes all remaining bytes, if there has been one. */
  private greedy = '';

  constructor(
    private readonly model: Model,
    private readonly modelOf: (type: unknown) => Model,
  ) {
    const { options, magic, layout, properties } = (this.declaration = declarationOf(model.type));
    checkChoice('layout', options.layout, 'bytes', 'bits', 'c');
    if (options.layout === 'bits') model.traits |= PACKED;
    this.lsb = isLsb(options);
    model.le = littleEndian(options.endian);
    model.origin = !!options.origin;
    checkChoice('placement', options.placement, 'stay', 'shift', 'fixed');
    model.placement = options.placement;
    model.construct = options.construct !== false;
    const layers = [...properties.values()].flatMap((facts) =>
      LAYER_ORDER.map((name) => facts[name]),
    );
    const common = Object.assign(
      {},
      ...[layout, ...layers].map((each) => each?.everyField),
    ) as Layers;
    const declared = new Map<string, Layers>(magic ? [['', {}]] : []);
    for (const [name, facts] of properties) declared.set(name, { ...common, ...facts });
    model.declared = declared;
  }

  build(): void {
    const { model } = this;
    const { magic, layout, properties } = this.declaration;
    if (model.manual !== 'writeTo' in model.type.prototype && (model.manual || !properties.size)) {
      badArgument('a class that marshals itself needs both readFrom(reader) and writeTo(writer)');
    }
    if (
      model.manual &&
      (magic || (properties.size && !Object.hasOwn(model.type.prototype, 'readFrom')))
    ) {
      badArgument(
        'readFrom and writeTo would leave its decorators out; let them handle every byte',
      );
    }
    if (model.manual) return;
    if (magic)
      model.fields.push(new Field('', this.binder('').bind(magic.value!), true, '(magic)'));
    for (const name of properties.keys())
      atPath(pathOf(model.type, name), () => model.fields.push(this.bindField(name)));
    const tail = layout?.tail?.(this.binder(''));
    if (tail) model.fields.push(new Field('', tail, true, '(padding)'));
  }

  private bindField(name: string): Field {
    const { model } = this;
    if (name === '__proto__' || name === 'constructor') badArgument('choose another name');
    const declared = model.declared.get(name)!;
    const initial = (): unknown => (this.blank ??= this.createBlank())[name];
    // A constant needs no check that it is a member.
    const present = LAYER_ORDER.flatMap((each) =>
      each === 'members' && declared.magic ? [] : (declared[each] ?? []),
    );
    const value =
      declared.value ??
      present.find((each) => each.value)?.value ??
      reflectType(designType(model.type, name), initial);
    const layers = { ...declared, value };
    const binder = this.binder(name);
    const coder = present
      .reduce((inner, each) => each.wrap(inner, layers), factoryOf(value))
      .make(binder);
    if (!layers.magic) checkInitial(coder.shape, initial());
    this.checkReachable(name, layers, coder);
    const reserved = !!layers.reserved;
    const when = layers.when as FieldMaker | undefined;
    const field = when ? when(binder, coder, reserved, initial) : new Field(name, coder, reserved);
    return (layers.at?.delays?.(field, binder) ?? field) as Field;
  }

  private checkReachable(name: string, { repeat, size, at, when }: Layers, coder: Coder): void {
    if (when || at) return;
    if (this.greedy && coder.end(0) > 0) {
      badArgument(
        `${this.greedy} reads to the end, so nothing is left; give it a @Size or a @Length`,
      );
    }
    // Only `@Rest` has no count, test or mark among its options.
    const isRest = repeat && Object.values(repeat.options!).every((each) => each === undefined);
    if (isRest && !size) this.greedy = name;
  }

  private createBlank(): Fields {
    try {
      return this.model.create();
    } catch (cause) {
      const advice = 'let it run without arguments, or use @Struct({ construct: false })';
      throw new SchemaError('BAD_MODEL', `the constructor failed; ${advice}`, {
        path: this.model.type.name,
        cause,
      });
    }
  }

  private binder(name: string): FieldBinder {
    return new FieldBinder(this.modelOf, this.model, name, this.lsb);
  }
}

function checkInitial({ kind }: Shape, initial: unknown): void {
  if (kind === 'array' && !Array.isArray(initial ?? [])) {
    badArgument('the field repeats, so the property must be an array; or drop the length');
  }
  if (Array.isArray(initial) && !/array|converted|custom|unknown|optional|union/.test(kind)) {
    badArgument(
      'the property is an array, but the field holds one value; add @Length or use codec.array',
    );
  }
}
