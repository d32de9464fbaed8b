import { type Expression, isOfOwnStream } from '../expression/syntax';
import type { Attribute, Repeat } from '../load/description';
import { alternativesOf } from '../resolve/content';
import { byteOrderOf } from '../resolve/lookup';
import { typeOfElement } from '../resolve/value-type';
import type { Analysis } from '../translate/analysis';
import { expectKind } from '../translate/conversions';
import { translate, translateCondition } from '../translate/expression';
import { mustLeaveBits } from './bit-runs';
import { type Amount, Callbacks } from './callbacks';
import { checksOf } from './checks';
import { amountDecorator, asCodec, elementOf, isFollowed, restOfWindow } from './elements';
import type { Module } from './module';
import { docComment } from './text';
import { decorator, fieldOf } from './values';

/** The comments and decorators of an attribute, from the outside in. */
export function decorate(
  analysis: Analysis,
  module: Module,
  member: Attribute,
): { comments: string; decorators: string[] } {
  const callbacks = new Callbacks(analysis, module, member);
  const { if: condition, repeat, owner } = member;
  const decorators = [];
  if (condition) {
    const test = callbacks.arrow(callbacks.beforeSeeking, (scope) =>
      translateCondition(scope, condition),
    );
    decorators.push(decorator(callbacks, 'If', test));
  }
  if (member.role === 'positioned') decorators.push(position(callbacks));
  else if (mustLeaveBits(member)) decorators.push(decorator(callbacks, 'Align', '1'));
  if (typeof owner.endian === 'object' && takesByteOrder(member)) {
    decorators.push(decorator(callbacks, 'Endian', '(self) => self._byteOrder'));
  }
  if (repeat) decorators.push(repetition(callbacks, repeat));
  const element = elementOf(callbacks);
  const { layers, value, single } = element;
  if (repeat && (layers.length || single))
    decorators.push(fieldOf(callbacks, () => asCodec(element)).decorator());
  else decorators.push(...layers.map((layer) => layer.decorator()), value.decorator());
  decorators.push(...checksOf(callbacks));
  const checked = [...callbacks.checked].join(' and the ');
  const note = checked && `// Checked on write: no field can be derived from the ${checked}.\n`;
  return { comments: docComment(member) + note, decorators };
}

/** Whether an attribute holds something that has no byte order of its own. */
export function takesByteOrder(member: Attribute): boolean {
  return alternativesOf(member).some((content) => {
    if (content.kind === 'struct')
      return typeof byteOrderOf(content.type) === 'object' && !content.type.endian;
    if (content.kind === 'text') return /^(utf.?(16|32)|ucs.?2)$/i.test(content.encoding);
    return (
      (content.kind === 'int' || content.kind === 'float') && content.bits > 8 && !content.order
    );
  });
}

function repetition(callbacks: Callbacks, repeat: Repeat): string {
  if (repeat.kind === 'eos') {
    // bytetag refuses a model in which something must follow `@Rest`, even if it is never read.
    const window = isFollowed(callbacks.member) ? `${restOfWindow(callbacks)} ` : '';
    return window + decorator(callbacks, 'Rest');
  }
  const { expression } = repeat;
  if (repeat.kind === 'expr') {
    const count = callbacks.amount('count', expression, {});
    const clamp = callbacks.mayBeNegative(expression) || undefined;
    return amountDecorator(callbacks, 'Length', count, { clamp });
  }
  const site = {
    ...callbacks.perElement,
    item: { text: 'item', type: typeOfElement(callbacks.member) },
  };
  return decorator(
    callbacks,
    'Until',
    callbacks.arrow(site, (scope) => translateCondition(scope, expression), 'item'),
  );
}

function position(callbacks: Callbacks): string {
  const { io, pos, at } = callbacks.member;
  const stream = io
    ? callbacks.arrow(
        callbacks.beforeSeeking,
        (scope) => expectKind(scope, translate(scope, io), { kind: 'stream' }).text,
      )
    : "'window'";
  // Without a position, an instance lies wherever its stream stands.
  const here: Expression = {
    node: { kind: 'member', of: io?.node ?? { kind: 'name', name: '_io' }, name: 'pos', args: [] },
    source: '_io.pos',
    at,
  };
  const offset =
    (!io && pos && fromTheEnd(pos)) ||
    callbacks.amount('offset', pos ?? here, callbacks.beforeSeeking);
  return amountDecorator(callbacks, 'At', offset, { lazy: true, in: stream });
}

/** `_io.size - 8` stays at the end as the rest grows. */
function fromTheEnd({ node }: Expression): Amount | undefined {
  if (node.kind !== 'binary' || node.operator !== '-') return undefined;
  const { left, right } = node;
  const isSize = isOfOwnStream(left, 'size');
  return isSize && right.kind === 'int' && right.value > 0n && right.value < 2n ** 48n
    ? { value: `-${right.value}`, scale: {} }
    : undefined;
}
