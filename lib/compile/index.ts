import type { Coder, FastRead, FastWrite } from '../codecs/coder';
import { fastReader, fastWriter } from '../codecs/generated';
import { Model } from '../codecs/model';
import { DecodeError } from '../io/errors';
import { isCompilable } from './inlining';
import { Program } from './program';
import { Reader } from './read';
import { Writer } from './write';

/** Its code lets the coders' result stand if they, reading again, find nothing wrong. */
const GIVE_UP = new DecodeError('LIMIT', 'generated code left this value to the codecs');

function reading(generate: (reader: Reader) => string): FastRead {
  const program = new Program('io.lim');
  program.giveUp = `throw ${program.constant(GIVE_UP)}`;
  return program.finish(generate(new Reader(program)));
}

function writing(generate: (writer: Writer) => void): FastWrite {
  const program = new Program('b.length');
  generate(new Writer(program));
  return program.finish('true');
}

/** @internal */
export function generateReader(coder: Coder): FastRead | null {
  return coder instanceof Model && !isCompilable(coder)
    ? null
    : reading((reader) => reader.read(coder));
}

/** @internal */
export function generateWriter(coder: Coder): FastWrite | null {
  return coder instanceof Model && !isCompilable(coder)
    ? null
    : writing((writer) => writer.write(coder, 'value'));
}

const recordReaders = new WeakMap<Coder, FastRead>();
const recordWriters = new WeakMap<Coder, FastWrite>();

/** @internal One loop over back-to-back records, if a record needs no coder's help. */
export function recordsReader(inner: Coder): FastRead | undefined {
  if (!recordReaders.has(inner) && fastReader(inner)?.alone) {
    recordReaders.set(
      inner,
      reading((reader) => reader.array({ inner, count: undefined }, true)),
    );
  }
  return recordReaders.get(inner);
}

/** @internal */
export function recordsWriter(inner: Coder): FastWrite | undefined {
  if (!recordWriters.has(inner) && fastWriter(inner)?.alone) {
    recordWriters.set(
      inner,
      writing((writer) => writer.array({ inner, count: undefined }, 'value', true)),
    );
  }
  return recordWriters.get(inner);
}
