import type { Terminal } from './terminal';

/** @internal An option. Commands that share its name must agree on all but its `help`. */
export interface Flag {
  /** What its argument is called in the help. A flag without one is a switch. */
  value?: string;
  short?: string;
  multiple?: true;
  help: string;
}

/** @internal Options by their long names. */
export type Flags = Record<string, Flag>;

/** @internal What the user gave for each option. */
export type FlagValues<F extends Flags> = {
  [Name in keyof F]?: F[Name] extends { multiple: true }
    ? string[]
    : F[Name] extends { value: string }
      ? string
      : boolean;
};

/** @internal One use of a command. */
export interface Call<F extends Flags> {
  operands: string[];
  flags: FlagValues<F>;
  terminal: Terminal;
}

/** @internal All that the parser, the help and the runner know of a command. */
export interface Command<F extends Flags = Flags> {
  name: string;
  /** What follows the name, as in `[MODEL] FILE`. */
  usage: string;
  summary: string;
  /** How many operands it takes, and the least that it needs in words. */
  operands: { least: number; most: number; needs: string };
  flags: F;
  /** The exit status of every failure, where the usual ones mean something else. */
  failureStatus?: number;
  /** Resolves to the exit status, or to nothing for 0. */
  run(call: Call<F>): Promise<number | void>;
}

/** @internal Gives `run` the types of the command's own flags. */
export function defineCommand<const F extends Flags>(command: Command<F>): Command {
  return command as unknown as Command;
}
