import { sequenceOf } from '../load/description';
import { intAmong, optionsOf } from '../resolve/value-type';
import { boolean, type Code } from './code';
import { endName, positionName } from './names';
import { atEnd, bitWidthOf, endsOnBorder } from './open-bits';
import type { Scope } from './scope';

// A Kaitai stream is a window. Its position is not part of it, but comes from where code runs.

const OFFSET = intAmong(0n, 2n ** 40n);

function ownStream(scope: Scope): string {
  scope.analysis.linksOf(scope.site.owner).add('_io');
  return `${scope.self}._io`;
}

function ownPosition(scope: Scope): string {
  const { position, member, owner } = scope.site;
  if (position === 'here') return `(${scope.context}.position - ${scope.context}.window.start)`;
  if (position !== 'kept') return `(${position(scope)} - ${ownStream(scope)}.start)`;
  if (member) scope.analysis.keepsPosition.add(member);
  else scope.analysis.linksOf(owner).add('_end');
  return `${scope.self}.${member ? positionName(member) : '_end'}`;
}

export function noteMeasure({ site, analysis }: Scope, stream: 'own' | 'outer'): void {
  if (site.member && analysis.measures.get(site.member) !== 'outer')
    analysis.measures.set(site.member, stream);
}

/** `_io.size - _io.pos`. */
export function remaining(scope: Scope): Code {
  if (scope.site.position === 'here') return { text: `${scope.context}.remaining`, type: OFFSET };
  return { text: `(${ownStream(scope)}.size - ${ownPosition(scope)})`, type: OFFSET };
}

function ownEnd(scope: Scope): string {
  const { position, member, owner, perElement, item } = scope.site;
  const left = (): string => remaining(scope).text;
  if (member && position === 'kept') {
    scope.analysis.keepsEnd.add(member);
    return `${scope.self}.${endName(member)}`;
  }
  if (member?.role !== 'sequential') return atEnd(left, undefined);
  const width = bitWidthOf(member);
  if (!width) return atEnd(left, undefined);
  const sequence = sequenceOf(owner);
  const before = sequence.slice(0, sequence.indexOf(member));
  const own = !item
    ? undefined
    : perElement
      ? `${width} * (${scope.context}.index + 1)`
      : `${width}`;
  return atEnd(
    left,
    endsOnBorder(before, () => scope.self, own),
  );
}

export function ownStreamProperty(scope: Scope, name: string): Code {
  if (name === 'eof') return boolean(ownEnd(scope));
  if (name === 'size') noteMeasure(scope, 'own');
  if (name === 'size' && scope.site.position === 'here') {
    return { text: `${scope.context}.window.size`, type: OFFSET };
  }
  return property(
    scope,
    name,
    () => ownStream(scope),
    () => ownPosition(scope),
  );
}

/** A property of another instance's stream. `finished` is that instance, if it has been read. */
export function streamProperty(scope: Scope, stream: Code, name: string, finished?: Code): Code {
  return property(
    scope,
    name,
    () => stream.text,
    () => {
      const types = finished ? optionsOf(finished.type) : [];
      if (finished && types.every((type) => type.kind === 'struct')) {
        for (const { type } of types) scope.analysis.linksOf(type).add('_end');
        return `${finished.text}._end`;
      }
      const args = [stream.text, ownStream(scope), ownPosition(scope)];
      return `${scope.target.helper('positionIn')}(${args.join(', ')})`;
    },
  );
}

function property(scope: Scope, name: string, stream: () => string, position: () => string): Code {
  if (name === 'size') return { text: `${stream()}.size`, type: OFFSET };
  if (name === 'pos') return { text: position(), type: OFFSET };
  if (name === 'eof') return boolean(`(${position()} >= ${stream()}.size)`);
  scope.fail(`a stream has size, pos and eof, but no ${name}`);
}
