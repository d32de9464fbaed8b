import { basename, dirname } from 'node:path';
import type { FlagValues } from '../command';
import { messageOf } from '../failure';
import type { Files } from '../files';
import type { RAW_FLAG, READ_FLAGS } from '../flags';
import { guessModel, type Layout, loadLayout } from '../layout';
import { Models, splitReference } from '../models/load';
import { Session } from './session';
import { Watch } from './watch';

/** @internal What is explored. */
export interface Subject {
  model: string | undefined;
  path: string;
  files: Files;
  flags: FlagValues<typeof READ_FLAGS & typeof RAW_FLAG>;
  maxParts: number;
}

/** @internal Keeps a session in step with the model and the file on disk. */
export class Follower {
  readonly session: Session;
  private readonly modelWatch = new Watch();
  /** The model that was loaded last, whether or not that worked. */
  private reference: string | undefined;
  /** The last layout that could read. */
  private layout: Layout | undefined;
  private modelProblem: string | undefined;
  private fileProblem: string | undefined;

  private constructor(
    private readonly subject: Subject,
    private readonly fileWatch: Watch,
    private bytes: Uint8Array,
  ) {
    this.session = new Session(basename(subject.files.name), bytes, subject.maxParts);
  }

  /** It throws if the file cannot be read. A broken model is for the page to show. */
  static async start(subject: Subject): Promise<Follower> {
    const fileWatch = new Watch();
    if (subject.path !== '-') fileWatch.follow([subject.path]);
    const follower = new Follower(subject, fileWatch, await subject.files.read());
    await follower.refresh(true, false);
    return follower;
  }

  /** Catches up with whatever was saved since the last call. */
  async check(): Promise<void> {
    const modelSaved = this.modelWatch.changed();
    const fileSaved = this.fileWatch.changed();
    if (modelSaved || fileSaved) await this.refresh(modelSaved, fileSaved);
  }

  private async refresh(modelSaved: boolean, fileSaved: boolean): Promise<void> {
    const { subject, session } = this;
    await session.announce();
    const hasNewBytes = fileSaved && (await this.readFile());
    const reference = subject.model ?? guessModel(subject.flags, this.bytes);
    const hasNewModel =
      (modelSaved || reference !== this.reference) && (await this.readWith(reference));
    try {
      if (hasNewBytes && !hasNewModel) session.update(this.layout, this.bytes);
    } catch (error) {
      this.fileProblem = messageOf(error);
    }
    const problem = this.fileProblem ?? this.modelProblem;
    const stale = session.status.outline.modelled ? ' — showing the last good result' : '';
    session.report(problem && problem + stale);
    subject.files.progress.clear();
  }

  /** Returns whether the content is new. */
  private async readFile(): Promise<boolean> {
    try {
      const bytes = await this.subject.files.read();
      this.fileProblem = undefined;
      if (!Buffer.compare(bytes, this.bytes)) return false;
      this.bytes = bytes;
      return true;
    } catch (error) {
      this.fileProblem = messageOf(error);
      return false;
    }
  }

  /** Loads a model afresh and reads the file with it. Returns whether that worked. */
  private async readWith(reference: string | undefined): Promise<boolean> {
    const { flags, files } = this.subject;
    const models = new Models();
    this.reference = reference;
    try {
      const layout =
        reference === undefined ? undefined : await loadLayout(reference, flags, models);
      this.modelWatch.follow(models.files);
      files.progress.announce('explaining', this.bytes.length);
      this.session.update(layout, this.bytes);
      this.layout = layout;
      this.modelProblem = undefined;
      return true;
    } catch (error) {
      this.modelProblem = messageOf(error);
      // The cure may be a file that is not there yet, whose arrival changes its folder.
      const named = [reference, flags.header].flatMap((each) =>
        each ? splitReference(each).file : [],
      );
      const sources = [...named, ...models.files];
      this.modelWatch.follow([...this.modelWatch.paths, ...sources, ...sources.map(dirname)]);
      return false;
    }
  }
}
