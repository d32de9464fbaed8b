import { encode } from '../../api/encode';
import { writeRecords } from '../../api/records';
import { newDraft } from '../../by-hand/binary-writer';
import { writeValue } from '../../codecs/core/root-write';
import { coderOf } from '../../schema/models';
import type { Layout } from '../layout';
import { Tree } from '../page/shared/tree';
import type { Trace } from '../trace/trace';
import { traceLayout } from '../trace/tracer';
import { type TextForm, textFormOf } from './value-text';

/** @internal A change that the user typed. */
export interface Edit {
  trail: string[];
  text: string;
}

/** One cursor writes the header and the records, so that each knows its offset in the file. */
function encodeRecords({ type, header, options }: Layout, values: unknown[]): Uint8Array {
  const draft = newDraft(4096).configure(options);
  if (header) writeValue(draft, coderOf(header), values.shift());
  writeRecords(draft, values, type);
  return draft.bytes.subarray(0, draft.pos);
}

/** @internal A file as one layout read it. */
export class Reading {
  readonly tree: Tree<Trace>;
  /** Values that stand in for those of parts, where no object holds them: the root's, a record's. */
  private readonly overrides = new Map<number, unknown>();

  private lenient: Reading | undefined;

  constructor(
    readonly layout: Layout | undefined,
    readonly bytes: Uint8Array,
    private readonly maxParts: number,
  ) {
    this.tree = new Tree(traceLayout(layout, bytes, { maxParts }));
  }

  /** The value at the end of a trail, as text to edit. It throws the reason if there is none. */
  draft(trail: string[]): string {
    return this.whole().editable(trail).form.text;
  }

  /** The file with one value changed, as the model writes it. This reading stays as it is. */
  edited({ trail, text }: Edit): Reading {
    const whole = this.whole();
    const { part, form, assign } = whole.editable(trail);
    const value = form.parse(text);
    if (textFormOf(value)?.text === form.text) return this;
    const old = whole.tree.columns.value(part);
    let bytes;
    try {
      assign(value);
      bytes = this.save();
    } finally {
      assign(old);
    }
    const next = new Reading(this.layout, bytes, this.maxParts);
    const { columns } = next.tree;
    const { error } = (whole === this ? next : next.whole()).tree.columns;
    if (error) throw new Error(`the new file would not load: ${error.message}`);
    const again = next.tree.follow(trail);
    if (again < 0 || textFormOf(columns.value(again))?.text !== form.text) return next;
    const cause = 'the writer works it out from other fields, or rounds it';
    throw new Error(`${whole.tree.path(part)} would stay as it is: ${cause}`);
  }

  /** What the model writes for the values as they are. */
  save(): Uint8Array {
    const { tree, overrides } = this.whole();
    const layout = this.layout!;
    const valueOf = (part: number): unknown =>
      overrides.has(part) ? overrides.get(part) : tree.columns.value(part);
    const children = tree.children(0);
    const last = children.length ? tree.columns.name(children.at(-1)!) : undefined;
    if (layout.all && last === '(more)')
      throw new Error('there are too many records; raise --max-parts');
    const pieces = [
      layout.all
        ? encodeRecords(layout, children.map(valueOf))
        : encode(valueOf(0), { ...layout.options, type: layout.type }),
    ];
    if (last === '(trailing)') pieces.push(this.bytes.slice(tree.from(children.at(-1)!)));
    return Buffer.concat(pieces);
  }

  /** A model that is half done ends before its file does. Its fields can be edited all the same. */
  private whole(): Reading {
    const { layout, bytes, maxParts } = this;
    if (!layout || this.tree.columns.error?.code !== 'TRAILING_BYTES') return this;
    const options = { ...layout.options, trailing: 'ignore' } as const;
    return (this.lenient ??= new Reading({ ...layout, options }, bytes, maxParts));
  }

  private editable(trail: string[]): {
    part: number;
    form: TextForm;
    assign(value: unknown): void;
  } {
    const { tree } = this;
    const { columns } = tree;
    const part = tree.follow(trail);
    if (part < 0 || !this.layout) throw new Error(`there is no field ${trail.join('.')}`);
    if (columns.error) {
      throw new Error(
        'the model must read without an error first; end it before the field that fails',
      );
    }
    const assign = this.assigner(part);
    const path = tree.path(part);
    if (!assign) throw new Error(`${path} is not a property of the value, so it cannot be edited`);
    const form = textFormOf(columns.value(part));
    if (form) return { part, form, assign };
    const inside = tree.ends[part] > part + 1 ? '; choose a field in it' : '';
    throw new Error(`${path} cannot be edited as one line of text${inside}`);
  }

  /** Finds what holds a part's value. A `@Convert` may have left none. */
  private assigner(part: number): ((value: unknown) => void) | undefined {
    const { columns } = this.tree;
    const parent = columns.parents[part];
    const name = columns.name(part);
    if (!part || (!parent && this.layout!.all && name !== '(more)')) {
      return (value) => this.overrides.set(part, value);
    }
    const old = columns.value(part);
    const holder = columns.value(parent);
    if (name === '(target)' || name === '(decoded)')
      return Object.is(holder, old) ? this.assigner(parent) : undefined;
    if (name === '(value)') {
      const map = columns.value(columns.parents[parent]);
      return map instanceof Map ? (value) => map.set((holder as unknown[])[0], value) : undefined;
    }
    const fields = Object(holder) as Record<string, unknown>;
    if (!(name in fields) || !Object.is(fields[name], old)) return undefined;
    return (value) => (fields[name] = value);
  }
}
