import type { Type } from '../io/types';
import type { Request } from './arguments';
import type { Files } from './files';
import type { Terminal } from './terminal';

/** @internal A request, with its models loaded and its files ready. */
export interface Job extends Omit<Request, 'header'> {
  type: Type;
  header: Type | undefined;
  files: Files;
  terminal: Terminal;
}
