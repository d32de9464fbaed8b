import type { Expression } from '../expression/syntax';
import { type Attribute, parametersOf } from '../load/description';
import { type Content, isBounded, takesParent } from '../resolve/content';
import type { Numeric } from '../resolve/lookup';
import { typeOfParameter } from '../resolve/value-type';
import { convert } from '../translate/conversions';
import { translate } from '../translate/expression';
import { propertyName } from '../translate/names';
import type { Scope, Site } from '../translate/scope';
import { bitOrderOf } from './bit-runs';
import type { Callbacks } from './callbacks';
import { call, options } from './text';

/** A value, to be printed in one of two ways. */
export interface Value {
  decorator(): string;
  codec(): string;
}

export const BYTE_ORDERS = { be: "'big'", le: "'little'" };
export const BIT_ORDERS = { be: "'msb'", le: "'lsb'" };

export function codecCall(
  callbacks: Callbacks,
  name: string,
  ...args: (string | undefined)[]
): string {
  return call(`${callbacks.module.library('codec')}.${name}`, ...args);
}

export function decorator(
  callbacks: Callbacks,
  name: string,
  ...args: (string | undefined)[]
): string {
  const bare = args.every((arg) => arg === undefined);
  return `@${callbacks.module.library(name)}${bare ? '' : call('', ...args)}`;
}

/** A value that has no decorator of its own. */
export function fieldOf(callbacks: Callbacks, codec: () => string): Value {
  return {
    codec,
    decorator() {
      callbacks.typed = true;
      const text = decorator(callbacks, 'Field', codec());
      callbacks.typed = false;
      return text;
    },
  };
}

export function numberValue(callbacks: Callbacks, content: Extract<Content, Numeric>): Value {
  const value =
    content.kind === 'bits' ? bitsValue(callbacks, content) : wholeValue(callbacks, content);
  if (!content.enum || content.bits <= 53) return value;
  return fieldOf(callbacks, () => call(callbacks.module.helper('wideEnum'), value.codec()));
}

function wholeValue(callbacks: Callbacks, numeric: Numeric): Value {
  const name = (numeric.kind === 'int' ? (numeric.signed ? 'i' : 'u') : 'f') + numeric.bits;
  const order = numeric.bits > 8 ? numeric.order : undefined;
  return {
    decorator: () =>
      decorator(callbacks, name.toUpperCase(), options({ endian: order && BYTE_ORDERS[order] })),
    codec: () => `${callbacks.module.library('codec')}.${name}${order ?? ''}`,
  };
}

function bitsValue(callbacks: Callbacks, content: Extract<Content, Numeric>): Value {
  const { owner } = callbacks.member;
  const order = content.order ?? owner.bitEndian ?? 'be';
  const bitOrder = order === bitOrderOf(owner) ? undefined : BIT_ORDERS[order];
  const settings = options({ bitOrder });
  if (content.bits > 1 || content.enum) {
    return {
      decorator: () => decorator(callbacks, 'Bits', `${content.bits}`, settings),
      codec: () => codecCall(callbacks, 'bits', `${content.bits}`, settings),
    };
  }
  const converter = '{ read: Boolean, write: Number }';
  return {
    decorator: () => decorator(callbacks, 'Flag', settings),
    codec: () =>
      settings
        ? codecCall(callbacks, 'convert', codecCall(callbacks, 'bits', '1', settings), converter)
        : `${callbacks.module.library('codec')}.flag`,
  };
}

/** Where an expression runs that the library evaluates inside the element's window. */
export function insideElement(callbacks: Callbacks, edge: 'start' | 'end'): Partial<Site> {
  const { member, perElement } = callbacks;
  if (!isBounded(member)) return perElement;
  const position = (scope: Scope): string => {
    if (member.process || member.padRight !== undefined || member.terminator) {
      scope.fail(
        '_io.pos is not supported in the type of a field with process, terminator or pad-right',
      );
    }
    const { context } = scope;
    return edge === 'start' ? `${context}.position` : `${context}.position + ${context}.remaining`;
  };
  return { ...perElement, position };
}

export function structValue(
  callbacks: Callbacks,
  content: Extract<Content, { args: Expression[] }>,
): Value {
  const { module, member } = callbacks;
  const type = (): string => {
    if (content.kind === 'opaque') return `() => ${module.typeText(content)}`;
    const name = module.nameOf(content.type);
    return module.isDefinedBefore(content.type, member.owner) ? name : `() => ${name}`;
  };
  const passesParent = content.kind === 'struct' && takesParent(content.type);
  if (!content.args.length && !passesParent) return fieldOf(callbacks, type);
  const args = (): string =>
    callbacks.arrow(insideElement(callbacks, 'end'), (scope) => {
      if (content.kind === 'opaque')
        return `[${content.args.map((arg) => translate(scope, arg).text).join(', ')}]`;
      const entries = parametersOf(content.type).map((parameter, index) => {
        const value = convert(
          scope,
          translate(scope, content.args[index]),
          typeOfParameter(parameter),
        );
        return `${propertyName(parameter)}: ${value}`;
      });
      if (passesParent) entries.push(`_parent: ${parentText(scope, member)}`);
      return `{ ${entries.join(', ')} }`;
    });
  return {
    decorator: () => decorator(callbacks, 'Field', type(), options({ args: args() })),
    codec: () => codecCall(callbacks, 'args', type(), args()),
  };
}

function parentText(scope: Scope, { parent }: Attribute): string {
  if (!parent) return scope.self;
  return parent.node.kind === 'bool' ? 'undefined' : translate(scope, parent).text;
}
