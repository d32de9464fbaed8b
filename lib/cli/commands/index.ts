import type { Command } from '../command';
import { decodeCommand } from './decode';
import { diffCommand } from './diff';
import { encodeCommand } from './encode';
import { explainCommand } from './explain';
import { exploreCommand } from './explore';
import { importCommand } from './import';
import { newCommand } from './new';

/** @internal Every command, in the order of the help. */
export const COMMANDS: Command[] = [
  explainCommand,
  exploreCommand,
  diffCommand,
  newCommand,
  importCommand,
  decodeCommand,
  encodeCommand,
];
