import { setImmediate } from 'node:timers/promises';
import { printable } from '../../explain/text';
import { plural } from '../../io/errors';
import { messageOf } from '../failure';
import type { Layout } from '../layout';
import { stopOf } from '../page/data';
import type { EditReply, Status } from '../page/shared/protocol';
import { Queries } from '../page/shared/queries';
import { type Edit, Reading } from './reading';

/** @internal What the pages of one `explore` show: the last good reading of a file, with its edits. */
export class Session {
  queries!: Queries;
  status!: Status;
  /** Each is called after every change of `status`. */
  readonly listeners = new Set<() => void>();
  private reading!: Reading;
  private edits: Edit[] = [];
  private warning: string | undefined;
  private problem: string | undefined;
  private busy = false;

  constructor(
    private readonly title: string,
    private original: Uint8Array,
    private readonly maxParts: number,
  ) {
    this.show(new Reading(undefined, original, maxParts));
  }

  /** The file, with the edits. */
  get bytes(): Uint8Array {
    return this.reading.bytes;
  }

  /** The bytes of each `(decoded)` part. */
  get decoded(): ReadonlyMap<number, Uint8Array> {
    return this.reading.tree.columns.decoded;
  }

  /** Reads with another model, or other content, or both. If that throws, nothing changes. */
  update(layout: Layout | undefined, original = this.original): void {
    if (original === this.original)
      return this.show(new Reading(layout, this.bytes, this.maxParts));
    let reading = new Reading(layout, original, this.maxParts);
    const { edits } = this;
    const lost: string[] = [];
    this.original = original;
    this.edits = [];
    this.warning = undefined;
    for (const edit of edits) {
      try {
        reading = this.apply(reading, edit);
      } catch (error) {
        lost.push(
          `${edit.trail.join('.').replaceAll('.[', '[')} = ${edit.text} (${messageOf(error)})`,
        );
      }
    }
    if (lost.length) {
      const dropped = `The file changed on disk, and ${plural(lost.length, 'edit')} no longer fit: ${lost.join('; ')}.`;
      this.warning = printable([this.warning, dropped].filter(Boolean).join(' '));
    }
    this.show(reading);
  }

  /** Tells the pages that an update is coming, and resolves once that is on its way to them. */
  async announce(): Promise<void> {
    this.busy = true;
    this.show(this.reading);
    await setImmediate();
  }

  /** Ends what was announced. `problem` says why what is shown is still out of date. */
  report(problem: string | undefined): void {
    this.busy = false;
    this.problem = problem;
    this.show(this.reading);
  }

  draft(trail: string[]): EditReply {
    return refusing(() => ({ text: this.reading.draft(trail) }));
  }

  edit(trail: string[], text: string): EditReply {
    return refusing(() => this.show(this.apply(this.reading, { trail, text })));
  }

  discard(): EditReply {
    return refusing(() => {
      const reading = new Reading(this.reading.layout, this.original, this.maxParts);
      this.edits = [];
      this.warning = undefined;
      this.show(reading);
    });
  }

  private apply(reading: Reading, edit: Edit): Reading {
    const edited = reading.edited(edit);
    if (edited === reading) return reading;
    this.warning ??= lossOf(reading);
    this.edits.push(edit);
    return edited;
  }

  private show(reading: Reading): void {
    let { version = 0, bytesVersion = 0 } = this.status ?? {};
    if (reading !== this.reading) {
      const { tree, bytes } = reading;
      this.queries = new Queries(tree, bytes.length, printable(this.title), stopOf(tree.columns));
      version++;
      if (bytes !== this.reading?.bytes) bytesVersion++;
      this.reading = reading;
    }
    const { problem, warning, edits, busy, queries } = this;
    this.status = {
      version,
      bytesVersion,
      outline: queries.outline,
      problem,
      warning,
      edits: edits.length,
      busy,
    };
    for (const listener of this.listeners) listener();
  }
}

function refusing(work: () => EditReply | void): EditReply {
  try {
    return work() ?? {};
  } catch (error) {
    return { refusal: messageOf(error) };
  }
}

/** A warning, if saving changes more than was edited. */
function lossOf(reading: Reading): string | undefined {
  const { bytes } = reading;
  let saved: Uint8Array;
  try {
    saved = reading.save();
  } catch (error) {
    return `Compare the download with care: the model cannot save the unedited file (${messageOf(error)}).`;
  }
  if (!Buffer.compare(saved, bytes)) return undefined;
  const index = bytes.findIndex((byte, at) => byte !== saved[at]);
  const from = (index < 0 ? bytes.length : index).toString(16);
  const sizes = `${plural(bytes.length)} become ${saved.length}`;
  return `Even with no edit, this model saves other bytes than it read: ${sizes}, and differ from 0x${from}.`;
}
