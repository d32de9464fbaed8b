import { Quantity } from '../codecs/amount';
import { Checksum, Marked } from '../codecs/checksum';
import type { Coder } from '../codecs/coder';
import { SignatureCoder } from '../codecs/constant';
import { Field } from '../codecs/field';
import { codec } from '../codecs/index';
import type { Model } from '../codecs/model';
import { littleEndian } from '../codecs/number';
import { Align, type Gap, Skip } from '../codecs/padding';
import { bindOperand } from '../codecs/query';
import { Reference } from '../codecs/reference';
import type { Shape } from '../codecs/shape';
import { isLsb } from '../io/bit-cursors';
import { gapTo } from '../io/bytes';
import { SchemaError, show } from '../io/errors';
import type { Fields } from '../io/frame';
import { badArgument, checkChoice, checkOptions } from '../io/options';
import { composePadding, composeValue } from './compose';
import { atPath, type Declaration, declarationOf, pathOf } from './declaration';
import type { Facts } from './facts';
import { reflectType } from './reflect';
import { designType } from './registry';
import { FieldScope } from './scope';

/** @internal Checks a class's annotations, and fills its model in from them. */
export class ModelBuilder {
  private readonly declaration: Declaration;
  private readonly lsb: boolean;
  private readonly cLayout: boolean;
  /** Every field's name, by its index in the model. */
  private readonly names: string[];
  private readonly summed: boolean;
  private blank: Fields | undefined;
  /** The field that takes all remaining bytes, if there has been one. */
  private greedy = '';
  /** The bit offset of the next field, while that is the same in every instance. */
  private offset = 0;

  constructor(
    private readonly model: Model,
    private readonly modelOf: (type: unknown) => Model,
  ) {
    const { options, magic, properties } = (this.declaration = declarationOf(model.type));
    checkOptions(options, 'endian bitOrder layout origin construct');
    checkChoice('layout', options.layout, 'bytes', 'bits', 'c');
    model.packed = options.layout === 'bits';
    this.lsb = isLsb(options);
    this.cLayout = options.layout === 'c';
    this.names = [...(magic === undefined ? [] : ['']), ...properties.keys()];
    this.summed = model.marked = [...properties.values()].some(({ checksum }) => checksum);
    model.le = littleEndian(options.endian);
    model.origin = !!options.origin;
    model.construct = options.construct !== false;
  }

  build(): void {
    const { model } = this;
    const { magic, properties } = this.declaration;
    if (model.manual !== 'writeTo' in model.type.prototype && (model.manual || !properties.size)) {
      badArgument('a class that marshals itself needs both readFrom(reader) and writeTo(writer)');
    }
    if (
      model.manual &&
      (magic !== undefined || (properties.size && !Object.hasOwn(model.type.prototype, 'readFrom')))
    ) {
      badArgument(
        'readFrom and writeTo would leave its decorators out; let them handle every byte',
      );
    }
    if (model.manual) return;
    if (typeof magic === 'number' || typeof magic === 'bigint') {
      badArgument('a number has no width; put this @Magic on a property with an integer decorator');
    }
    if (magic !== undefined) this.addUnnamed('(magic)', new SignatureCoder(magic));
    for (const [name, facts] of properties)
      atPath(pathOf(model.type, name), () => this.addField(name, facts));
    const tail = this.cLayout && this.naturalGap(this.newScope(), model.natural, this.offset);
    if (tail) this.addUnnamed('(padding)', tail);
  }

  private addField(name: string, facts: Facts): void {
    const { model } = this;
    if (name === '__proto__' || name === 'constructor') badArgument('choose another name');
    const scope = this.newScope();
    const initial = (): unknown => (this.blank ??= this.createBlank())[name];
    const builtInSum = typeof facts.checksum?.algorithm === 'string';
    const reflect = (): Facts['value'] =>
      builtInSum ? codec.u32 : reflectType(designType(model.type, name), initial);
    const type = facts.value ?? (facts.magic === undefined ? reflect() : undefined);
    let coder = composeValue(scope, facts, type!);
    if (facts.magic === undefined) checkInitial(coder.shape, initial());
    this.checkReachable(name, facts, coder);
    if (this.summed)
      coder = this.mark(
        scope,
        name,
        facts,
        new Marked(coder, 2 * model.fields.length + 1, scope.packed),
      );
    let natural: Gap | undefined;
    if (this.cLayout) {
      if (scope.packed && coder.end(0) > 0)
        badArgument("C compilers differ on bit fields; nest them in a class without layout: 'c'");
      const alignment = facts.at
        ? 1
        : alignmentOf(coder, facts, () =>
            composeValue(this.newScope(), { ...facts, reserved: undefined }, type!),
          );
      const moved = facts.skip ?? facts.alignBefore;
      natural = this.naturalGap(scope, alignment, moved ? NaN : this.offset);
      model.natural = Math.max(model.natural, alignment);
    }
    const field = new Field(name, composePadding(scope, facts, coder, natural));
    if (facts.when !== undefined) {
      field.when = bindOperand(scope, facts.when);
      field.initial = initial();
    }
    Object.assign(field, {
      reserved: !!facts.reserved,
      packed: scope.packed,
      derives: scope.derives,
    });
    model.watches ||= scope.watches || scope.looksUp;
    model.looksUp ||= scope.looksUp;
    model.bitOrders |= scope.bitOrders;
    model.corrects ||= scope.derives || model.lateChecksums.length > 0;
    if (scope.jumps) [model.jumps, model.fixedBytes] = [true, NaN];
    model.fields.push(field);
    if (this.cLayout)
      this.offset =
        field.when || facts.alignBefore || facts.alignAfter ? NaN : field.coder.end(this.offset);
  }

  private checkReachable(name: string, { repeat, size, at, when }: Facts, coder: Coder): void {
    if (when !== undefined || at) return;
    if (this.greedy && coder.end(0) > 0) {
      badArgument(
        `${this.greedy} reads to the end, so nothing is left; give it a @Size or a @Length`,
      );
    }
    if (repeat && !size && !Object.keys(repeat).length) this.greedy = name;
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

  private addUnnamed(label: string, coder: Coder): void {
    this.model.fields.push(Object.assign(new Field('', coder, label), { reserved: true }));
    this.offset = coder.end(this.offset);
  }

  /** The padding that a C compiler puts at `offset`: a constant, where the offset is known. */
  private naturalGap(scope: FieldScope, alignment: number, offset: number): Gap | undefined {
    const size = gapTo(alignment, offset / 8);
    if (alignment === 1 || size === 0) return undefined;
    if (size) return new Skip(scope, new Quantity(scope, size), 0, 'padding');
    this.model.marked = true;
    return new Align(scope, alignment, 0, this.model);
  }

  private mark(
    scope: FieldScope,
    name: string,
    { checksum, when, at }: Facts,
    marked: Marked,
  ): Coder {
    if (!checksum) return marked;
    const startOf = (field: string): number => {
      const index = field ? this.names.indexOf(field) : -1;
      return index < 0
        ? badArgument(`@Checksum names ${show(field)}, which is not a field`)
        : 2 * index + 1;
    };
    const own = startOf(name);
    const from = checksum.from === undefined ? 0 : startOf(checksum.from);
    const to = checksum.to === undefined ? own : startOf(checksum.to) + 1;
    if (from >= to) badArgument("@Checksum covers nothing; 'to' must not come before 'from'");
    const sum = new Checksum(
      checksum.algorithm,
      new Reference([name], marked.shape, true),
      own,
      from,
      to,
      when !== undefined,
    );
    const elsewhere = [checksum.from, checksum.to].some(
      (field) => this.declaration.properties.get(field!)?.at,
    );
    if (elsewhere || (at && when !== undefined && sum.late)) {
      badArgument(
        '@Checksum covers bytes in sequence, not those of @At; nest value and checksum in one class',
      );
    }
    if (sum.late) this.model.lateChecksums.push(sum);
    else marked.checksum = sum;
    if (typeof checksum.algorithm === 'function') {
      // A late sum is worked out when the whole instance is known.
      if (sum.late) scope.watches = true;
      else scope.watch(checksum.algorithm, 1);
    }
    return marked;
  }

  private newScope(): FieldScope {
    return new FieldScope(
      this.modelOf,
      this.model,
      this.lsb,
      this.names.slice(this.model.fields.length),
    );
  }
}

/** A reserved field is aligned as the value that it stands for. */
function alignmentOf(coder: Coder, facts: Facts, unreserved: () => Coder): number {
  return (facts.reserved ? unreserved() : coder).alignment();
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
