import { describeType, SchemaError, toHex } from 'bytetag';
import { Checks, type Counts, Fault, type Outcome } from './checks';
import { randomClass } from './classes';
import { randomKind } from './kinds';
import { sameList } from './leaves';
import { type Kind, Plan } from './plan';
import { Random } from './random';
import { badLeaf, isBeyondDoubt, isEarned, leavesOf } from './refusals';
import { dump, freeze, places, spoil } from './values';

/** The promises that need to know a random model. */
class ModelChecks extends Checks {
  plan!: Plan;
  kind!: Kind;
  source!: string;

  /** A value is refused, or else reads back the same. */
  value(value, what: string): Outcome {
    this.count('cases');
    const written = this.encode(value);
    this.count(`${what}: ${written.error ? 'refused' : 'read back'}`);
    if (written.error) return written;
    this.readsBack(value, written);
    if (this.random.chance(0.3))
      this.byHand(value, this.source.includes('position') ? undefined : written);
    return written;
  }

  /** A value that was made for the model is accepted, unless a guess was wrong. Returns its bytes. */
  private good(value): Uint8Array | undefined {
    const { error, text, value: bytes } = this.value(value, 'values');
    const source = `${this.source}\n${JSON.stringify(this.options)}`;
    if (isBeyondDoubt(source)) this.count('values beyond doubt');
    if (!error || isEarned(source, error)) return bytes;
    throw new Fault('a good value is accepted', { value: dump(value), threw: text });
  }

  /** One bad leaf in a good value gives an error with the leaf's path. */
  private plant(value): void {
    const { random, kind, plan } = this;
    const written = this.encode(value);
    const leaves = leavesOf(value, (to) => (value = to));
    if (written.error || !leaves.length) return;
    const read = this.readsBack(value, written);
    const leaf = random.pick(leaves);
    leaf.set(badLeaf(random, leaf.value));
    // The leaf may be one that is absent, or that the writer works out.
    if (kind.same(value, read)) return;
    const { error, text } = this.value(value, 'bad leaves');
    // A wide field may hold it after all, and a union may take it for another case.
    if (!error || plan.mixesCases) return;
    const mayHold = typeof leaf.value === 'number' && /64|[Ii]nt\(|its\([3-6]\d/.test(this.source);
    if (mayHold && /BAD_(VALUE|LENGTH)/.test(error.code) && isEarned(this.source, error)) return;
    // In place of a zero, it may call for a field that the value lacks.
    const isCondition = this.source.includes(`If('${leaf.path.split('.').pop()}')`);
    if (isCondition && !leaf.value && error.reason.endsWith('got undefined')) return;
    // Of two fields that lie on the same bytes, the later one is named.
    if (error.reason.startsWith('another field puts')) return;
    this.count('bad leaves found by their path');
    if (error.path.replace(/^(Model|Own)\d+\.?/, '') === leaf.path) return;
    throw new Fault('a bad leaf is named', { value: dump(value), leaf: leaf.path, threw: text });
  }

  private readsBack(value, written: Outcome): unknown {
    const read = this.decode(written.value);
    if (!read.error && this.kind.same(value, read.value)) return read.value;
    throw new Fault('values survive', { value: dump(value), bytes: written.text, read: read.text });
  }

  /** Bytes are refused, or else are saved as they were. `own` is set if `encode` made them. */
  bytes(bytes: Uint8Array, own: boolean): void {
    this.count('cases');
    const read = this.decode(bytes);
    const { error, value, text } = read;
    // With lazy pointers, which of several errors comes first depends on the order of access.
    if (this.random.chance(0.1) && !(error && this.plan.used.has('lazy')))
      this.explain(bytes, read);
    if (error) return;
    const saved = this.encode(value);
    // A value that is shorter than a reference may be refused, whatever follows it.
    if (saved.error && /could read back as a reference/.test(saved.text)) return;
    const { inexact } = this.plan;
    const carries = typeof value === 'object' && !!value;
    const exact = carries && (own || !inexact.size);
    if (exact && saved.text !== dump(bytes))
      throw new Fault('bytes survive', { bytes: toHex(bytes), value: text, saved: saved.text });
    if (exact) this.count(own ? 'own bytes saved unchanged' : 'mutated bytes saved unchanged');
    if (exact && text.includes('/*')) this.count('hidden bytes saved unchanged');
    // A clamped size is corrected, and a primitive keeps no bytes. A unit may allow neither.
    if (saved.error && (inexact.has('clamp') || !carries)) return;
    // A padded varint or an odd boolean is saved in its usual form, which may be an end mark.
    if (saved.error && inexact.size && /end mark/.test(saved.text)) return;
    // It may also differ from a field that lies on the same bytes.
    const respells = inexact.has('varint') || inexact.has('bool');
    if (saved.error && respells && /puts a different byte/.test(saved.text)) return;
    // Or from what a callback has peeked at.
    if (saved.error && respells && /with the bytes that follow/.test(saved.text)) return;
    // Nor can the stored bytes of a @Process be padded to make up for that.
    const isShort = /but its size is/.test(saved.text) && /[Pp]rocess\(/.test(this.source);
    if (saved.error && inexact.has('varint') && isShort) return;
    if (saved.error)
      throw new Fault('a loaded value is accepted', { bytes: toHex(bytes), threw: saved.text });
    if (this.plan.used.has('lazy')) this.untouched(bytes, saved);
    if (carries && bytes.length % 2) this.clone(bytes, saved);
    if (!exact) this.readsBack(value, saved);
    if (this.random.chance(0.4)) this.json(value, saved);
    if (exact && own) this.stale(value, saved);
    else this.value(spoil(this.random, value), 'edited values');
  }

  /** What derived fields hold makes no difference. */
  private stale(value, fresh: Outcome): void {
    const names = this.plan.derivedNames();
    const derived = places(value).filter(([, key]) => names.includes(key));
    if (!derived.length) return;
    for (const [holder, key] of derived) {
      const wrong = this.random.pick([undefined, 0, 1, 3, holder[key]]);
      holder[key] = typeof holder[key] === 'bigint' && wrong !== undefined ? BigInt(wrong) : wrong;
    }
    const { text, value: bytes } = this.encode(freeze(value));
    this.count('stale fields derived');
    // Two checksums that cover each other agree only by luck.
    if (/Checksum\([^]*Checksum\(/.test(this.source) && /no one value of/.test(text)) return;
    // They may also agree in more than one way.
    const mayBeCircle = /Checksum\(.* to: [^]*Checksum\(/.test(this.source);
    if (mayBeCircle && text !== fresh.text && bytes && !this.decode(bytes).error) return;
    if (text !== fresh.text)
      throw new Fault('stale fields are derived', { value: dump(value), fresh: fresh.text, text });
  }

  async records(values: unknown[]): Promise<void> {
    this.count('cases');
    const written = this.encodeAll(values);
    if (written.error) return;
    const read = this.decodeAll(written.value);
    if (!sameList(values, read.value, this.kind.same)) {
      const details = { values: dump(values), bytes: written.text, read: read.text };
      throw new Fault('records survive', details);
    }
    await this.stream(written.value);
    this.count('cases');
    await this.stream(this.random.mutate(written.value));
  }

  async run(): Promise<void> {
    const { random, kind } = this;
    const good: unknown[] = [];
    for (let i = 0; i < 6; i++) {
      const value = freeze(kind.make({}));
      const bytes = this.good(value);
      this.value(spoil(random, kind.make({})), 'wrong values');
      this.plant(kind.make({}));
      if (!bytes) {
        this.bytes(random.bytes(random.int(0, 12)), false);
        continue;
      }
      good.push(value);
      this.bytes(bytes, true);
      for (let j = 0; j < 4; j++) this.bytes(random.mutate(bytes), false);
    }
    if (!good.length) return;
    for (const feature of this.plan.used) this.count(`models with ${feature}`);
    await this.records(good.slice(0, 3));
  }
}

function randomOptions(plan: Plan, source: string): object | undefined {
  const { random } = plan;
  // Under the default limits, a mutated count of empty elements is refused only after a while.
  const small = /pointer|At\(|length: [0(']|Length\([0(']|If\(|Tell|null/i.test(source);
  if (!small && random.chance(0.6)) return undefined;
  return {
    endian: random.pick(['big', 'little']),
    args: random.int(0, 3),
    copy: random.chance(0.8),
    limits: { emptyElements: 300, pointerBytes: 20_000, depth: random.pick([4, 30, 30, 30]) },
  };
}

/** Makes the model of a seed, and checks every promise on it. A fault's message has its source. */
export async function checkModel(seed: number, counts: Counts, favoured?: string[]): Promise<void> {
  const random = new Random(seed);
  const plan = new Plan(random, favoured);
  const kind = random.chance(0.85) ? randomClass(plan) : randomKind(plan);
  const source = plan.source(kind.code);
  const options = randomOptions(plan, source);
  try {
    const checks = new ModelChecks(plan.build(kind.code), options, random, counts);
    try {
      describeType(checks.type);
    } catch (error) {
      if (!(error instanceof SchemaError)) throw error;
      return checks.count('models refused');
    }
    checks.count('models');
    await Object.assign(checks, { plan, kind, source }).run();
  } catch (error) {
    const { message } = error as Error;
    (error as Error).message =
      `${message}\n${source}\noptions: ${JSON.stringify(options)}\nseed: ${seed}`;
    throw error;
  }
}
