import { type Attribute, memberNamed, sequenceOf } from '../load/description';
import { type Choice, type Content, contentOf, isBounded, usesOf } from '../resolve/content';
import { byteList, byteLiteral, present } from '../translate/code';
import { translate } from '../translate/expression';
import { propertyName } from '../translate/names';
import type { Amount, Callbacks } from './callbacks';
import { LATIN1 } from './module';
import { processor, trimmer } from './processors';
import { firstMatch, literalKeys } from './switches';
import { call, options } from './text';
import {
  codecCall,
  decorator,
  fieldOf,
  insideElement,
  numberValue,
  structValue,
  type Value,
} from './values';

/** What lies around a value. */
interface Layer {
  decorator(): string;
  codec(inner: string): string;
}

/** One element of an attribute: its layers from the outside in, and its value. */
export interface Element {
  layers: Layer[];
  value: Value;
  /** Set if a count on the property would not repeat the value's decorator. */
  single?: boolean;
}

/** The keys that say where an element ends. A case of a switch has the attribute's window. */
type Bounds = Pick<Attribute, 'size' | 'terminator' | 'padRight' | 'process'>;
type Text = Extract<Content, { kind: 'text' }>;

export function asCodec({ layers, value }: Element): string {
  return layers.reduceRight((inner, layer) => layer.codec(inner), value.codec());
}

export function elementOf(callbacks: Callbacks): Element {
  const { member } = callbacks;
  const { contents } = member;
  if (!contents) return element(callbacks, contentOf(member), member);
  const value = {
    decorator: () => decorator(callbacks, 'Magic', byteList(contents)),
    codec: () => codecCall(callbacks, 'bytes', options({ length: contents.length })),
  };
  return { layers: [], value, single: true };
}

function element(callbacks: Callbacks, content: Content | Choice, bounds: Bounds): Element {
  const { size, padRight, process } = bounds;
  const zeros =
    content.kind === 'text' && content.zeroEnded
      ? Array<number>(unitOf(content)).fill(0)
      : undefined;
  const terminator = bounds.terminator ?? zeros;
  const trims = !!size && (!!terminator || padRight !== undefined);
  if (!process && (content.kind === 'bytes' || content.kind === 'text')) {
    const value = measuredValue(callbacks, content, { ...bounds, terminator });
    if (value) return { layers: [], value, single: true };
  }
  const layers = [];
  if (size && size !== 'eos')
    layers.push(sizeLayer(callbacks, () => callbacks.amount('size', size, callbacks.perElement)));
  else if (size && ((!trims && !process) || isAmongElements(callbacks.member)))
    layers.push(restLayer(callbacks));
  else if (!size && terminator) layers.push(delimitedLayer(callbacks, terminator));
  if (trims) layers.push(processLayer(callbacks, () => trimmer(callbacks, terminator, padRight)));
  if (process) layers.push(processLayer(callbacks, () => processor(callbacks, process)));
  const value = valueOf(callbacks, content);
  if (!trims || !process) return { layers, value };
  // A property takes one @Process only.
  const innermost = { layers: [layers.pop()!], value };
  return { layers, value: fieldOf(callbacks, () => asCodec(innermost)) };
}

function unitOf({ encoding }: Text): number {
  return /^(utf.?32|ucs.?4)/i.test(encoding) ? 4 : /^(utf.?16|ucs.?2)/i.test(encoding) ? 2 : 1;
}

function textOptions(
  { module, member }: Callbacks,
  { encoding }: Text,
): Record<string, string | undefined> {
  const name = /^utf-?8$/i.test(encoding) ? undefined : module.encoding(encoding, member.at);
  return { encoding: name, invalid: name === LATIN1 ? undefined : "'replace'" };
}

/** Bytes or text whose end the value itself can describe, with no layer around it. */
function measuredValue(
  callbacks: Callbacks,
  content: Text | { kind: 'bytes' },
  bounds: Bounds,
): Value | undefined {
  const { size, terminator, padRight } = bounds;
  const { consume, include, eosError } = callbacks.member;
  const text = content.kind === 'text' ? content : undefined;
  const fixed = callbacks.fixed(size);
  const own = (more = {}): string | undefined =>
    options({ ...(text && textOptions(callbacks, text)), ...more });
  const [name, codec] = text ? ['Str', 'str'] : ['Bytes', 'bytes'];
  if (padRight !== undefined) return undefined;
  if (terminator) {
    const isUnit =
      text &&
      terminator.length === unitOf(text) &&
      terminator.every((byte) => byte < (terminator.length > 1 ? 1 : 0x80));
    if (!isUnit || include || (size ? !fixed || terminator[0] : !consume || !eosError))
      return undefined;
    const mark = { terminator: terminator[0] ? byteLiteral(terminator[0]) : undefined };
    const length = size && `${fixed}`;
    return {
      decorator: () =>
        `${length ? decorator(callbacks, 'Length', length) : ''} ${decorator(callbacks, name, own(mark))}`,
      codec: () => codecCall(callbacks, codec, own({ ...mark, length })),
    };
  }
  if (!size || size === 'eos') {
    return {
      decorator: () => {
        const rest = isFollowed(callbacks.member)
          ? restOfWindow(callbacks)
          : decorator(callbacks, 'Rest');
        return `${rest} ${decorator(callbacks, name, own())}`;
      },
      codec: () => codecCall(callbacks, codec, own(text && { rest: true })),
    };
  }
  // With a number for its length, text would be cut at a NUL.
  if (text && fixed !== undefined) return undefined;
  const amount = (): Amount => callbacks.amount('size', size, callbacks.perElement);
  return {
    decorator: () =>
      `${amountDecorator(callbacks, 'Length', amount())} ${decorator(callbacks, name, own())}`,
    codec: () => codecCall(callbacks, codec, own(countOptions(amount()))),
  };
}

export function amountDecorator(
  callbacks: Callbacks,
  name: string,
  { value, scale }: Amount,
  more = {},
): string {
  return decorator(callbacks, name, value, options({ ...scale, ...more }));
}

function countOptions({ value, scale }: Amount): Record<string, string | undefined> {
  return { length: value, ...scale };
}

function sizeLayer(callbacks: Callbacks, amount: () => Amount): Layer {
  return {
    decorator: () => amountDecorator(callbacks, 'Size', amount()),
    codec: (inner) => codecCall(callbacks, 'sized', inner, options(countOptions(amount()))),
  };
}

function restLayer(callbacks: Callbacks): Layer {
  return sizeLayer(callbacks, () => ({ value: '(_, context) => context.remaining', scale: {} }));
}

export function restOfWindow(callbacks: Callbacks): string {
  return restLayer(callbacks).decorator();
}

/** Whether a later field of the sequence is always there. */
export function isFollowed(member: Attribute): boolean {
  const sequence = sequenceOf(member.owner);
  const later = sequence.slice(sequence.indexOf(member) + 1);
  return member.role === 'sequential' && !member.if && later.some((each) => !each.if);
}

/** Whether a field may share its stream with later elements, whose bytes `@Process` refuses to take. */
function isAmongElements(member: Attribute): boolean {
  const around = new Set([member]);
  for (const { owner } of around)
    for (const use of usesOf(owner)) if (!isBounded(use)) around.add(use);
  return [...around].some(({ repeat }) => repeat);
}

function delimitedLayer(callbacks: Callbacks, terminator: number[]): Layer {
  const { consume, include, eosError } = callbacks.member;
  const settings = options({
    consume: consume && undefined,
    include: include || undefined,
    required: eosError && undefined,
    unit: terminator.length > 1 ? terminator.length : undefined,
  });
  return {
    decorator: () => decorator(callbacks, 'Delimited', byteList(terminator), settings),
    codec: (inner) => codecCall(callbacks, 'delimited', inner, byteList(terminator), settings),
  };
}

function processLayer(callbacks: Callbacks, made: () => string): Layer {
  return {
    decorator: () => decorator(callbacks, 'Process', made()),
    codec: (inner) => codecCall(callbacks, 'process', made(), inner),
  };
}

/** A value that fills its window, if it has no end of its own. */
function valueOf(callbacks: Callbacks, content: Content | Choice): Value {
  switch (content.kind) {
    case 'switch':
      return switchValue(callbacks, content);
    case 'struct':
    case 'opaque':
      return structValue(callbacks, content);
    case 'nothing':
      return fieldOf(callbacks, () => codecCall(callbacks, 'constant', 'undefined'));
    case 'bytes':
      return {
        decorator: () => decorator(callbacks, 'Bytes'),
        codec: () => codecCall(callbacks, 'bytes'),
      };
    case 'text':
      return {
        decorator: () => decorator(callbacks, 'Str', options(textOptions(callbacks, content))),
        codec: () =>
          codecCall(callbacks, 'str', options({ ...textOptions(callbacks, content), rest: true })),
      };
    default:
      return numberValue(callbacks, content);
  }
}

function caseCodec(callbacks: Callbacks, content: Content): string {
  const { typed, member } = callbacks;
  callbacks.typed = true;
  const text =
    content.kind === 'text' && content.zeroEnded && !member.terminator
      ? asCodec(element(callbacks, content, { size: isBounded(member) ? 'eos' : undefined }))
      : valueOf(callbacks, content).codec();
  callbacks.typed = typed;
  return text;
}

function switchValue(callbacks: Callbacks, { on, cases, fallback }: Choice): Value {
  const { module, member } = callbacks;
  const site = insideElement(callbacks, 'start');
  const args = (): (string | undefined)[] => {
    const keys = literalKeys(
      callbacks.scope(site),
      module,
      on,
      cases.map(([key]) => key),
    );
    const selector = keys
      ? (selectorField(callbacks, on.node.kind === 'name' ? on.node.name : '') ??
        callbacks.arrow(site, (scope) => {
          const code = translate(scope, on);
          return code.type.kind === 'bytes'
            ? call(module.library('toHex'), present(code).text)
            : code.text;
        }))
      : callbacks.arrow(site, (scope) =>
          firstMatch(
            scope,
            on,
            cases.map(([key], index) => [key, `${index}`]),
            '-1',
          ),
        );
    const entries = cases.map(
      ([, content], index) => `${keys?.[index] ?? index}: ${caseCodec(callbacks, content)}`,
    );
    return [
      selector,
      `{ ${entries.join(', ')} }`,
      options({ default: caseCodec(callbacks, fallback) }),
    ];
  };
  const codec = (): string => codecCall(callbacks, 'switch', ...args());
  return member.repeat
    ? fieldOf(callbacks, codec)
    : { codec, decorator: () => decorator(callbacks, 'Switch', ...args()) };
}

/** A selector that is named gets corrected on write, to suit the class of the value. */
function selectorField({ analysis, member }: Callbacks, id: string): string | undefined {
  const { members } = member.owner;
  const field = memberNamed(member.owner, id);
  if (field?.role !== 'sequential' || members.indexOf(field) >= members.indexOf(member))
    return undefined;
  const type = analysis.typeOf(field);
  const plain =
    type.kind === 'enum' ? type.int.held === 'number' : /^(int|str|bool)$/.test(type.kind);
  if (!plain) return undefined;
  analysis.usedBy(member).add(field);
  return `'${propertyName(field)}'`;
}
