import { parseCall, parseTypeName } from '../expression/parse';
import type { Call } from '../expression/syntax';
import { located } from '../problem';
import type {
  Attribute,
  Check,
  Documented,
  Member,
  Parameter,
  Repeat,
  Switch,
  TypeSpec,
} from './description';
import type { Yaml } from './yaml';

export const DOC_KEYS = ['doc', 'doc-ref'] as const;
const LAYOUT_KEYS = [
  ...DOC_KEYS,
  ...([
    'type',
    'enum',
    'if',
    'contents',
    'valid',
    'size',
    'size-eos',
    'process',
    'parent',
  ] as const),
  ...(['encoding', 'terminator', 'consume', 'include', 'eos-error', 'pad-right'] as const),
  ...(['repeat', 'repeat-expr', 'repeat-until'] as const),
];

type Keys<Key extends string> = Partial<Record<Key, Yaml>>;
type AttributeKeys = Keys<(typeof LAYOUT_KEYS)[number] | 'pos' | 'io'>;

export function readDoc(keys: Keys<(typeof DOC_KEYS)[number]>): Documented {
  const references = keys['doc-ref']?.oneOrMany().map((each) => each.text()) ?? [];
  return { doc: keys.doc?.text(), references };
}

export function readSwitch<Case>(yaml: Yaml, readCase: (value: Yaml) => Case): Switch<Case> {
  const { 'switch-on': on, cases } = yaml.fields(['switch-on', 'cases']);
  if (!on || !cases) yaml.fail('a switch needs switch-on and cases');
  const result: Switch<Case> = { on: on.expression(), cases: [] };
  for (const [key, value] of cases.entries()) {
    if (!key.isList && key.text() === '_') result.fallback = readCase(value);
    else result.cases.push([key.expression(), readCase(value)]);
  }
  return result;
}

export function readParameter(yaml: Yaml, owner: TypeSpec): Parameter {
  const keys = yaml.fields(['id', 'type', 'enum', ...DOC_KEYS]);
  return {
    role: 'parameter',
    id: keys.id?.id() ?? yaml.fail('a parameter needs an id'),
    at: yaml.at,
    owner,
    type: keys.type && parseTypeName(keys.type.text(), keys.type.at),
    enum: keys.enum && readCall(keys.enum),
    ...readDoc(keys),
  };
}

export function readSequential(yaml: Yaml, owner: TypeSpec, index: number): Attribute {
  const keys = yaml.fields(['id', ...LAYOUT_KEYS]);
  const id = keys.id?.id() ?? `_unnamed${index}`;
  return {
    role: 'sequential',
    id,
    at: yaml.at,
    owner,
    ...readLayout(withoutIdleKeys(keys, owner)),
  };
}

export function readInstance(name: Yaml, yaml: Yaml, owner: TypeSpec): Member {
  const base = { id: name.id(), at: name.at, owner };
  if (!yaml.entries().some(([key]) => key.text() === 'value')) {
    const keys = yaml.fields(['id', 'pos', 'io', 'value', ...LAYOUT_KEYS]);
    if (keys.id)
      owner.description.warnings.push(located(keys.id.at, 'id has no effect in an instance'));
    return { role: 'positioned', ...base, ...readLayout(withoutIdleKeys(keys, owner)) };
  }
  const keys = yaml.fields(['value', 'enum', 'if', ...DOC_KEYS]);
  return {
    role: 'computed',
    ...base,
    value: keys.value!.expression(),
    enum: keys.enum && readCall(keys.enum),
    if: keys.if?.expression(),
    ...readDoc(keys),
  };
}

function readCall(yaml: Yaml): Call {
  return parseCall(yaml.text(), yaml.at, '::');
}

/** Kaitai Struct accepts some keys that have no effect beside others. */
function withoutIdleKeys(keys: AttributeKeys, { description }: TypeSpec): AttributeKeys {
  const kept = { ...keys };
  const drop = (reason: string, ...names: (keyof AttributeKeys)[]): void => {
    for (const name of names) {
      const at = kept[name]?.at;
      if (at) description.warnings.push(located(at, `${name} has no effect ${reason}`));
      delete kept[name];
    }
  };
  const { type, contents, size } = keys;
  const bounds = ['size', 'size-eos', 'terminator', 'process'] as const;
  if (contents && size?.isInteger && size.integer() === BigInt(readContents(contents).length))
    delete kept.size;
  if (contents) drop('beside contents', 'type', 'enum', ...bounds);
  if (type && !type.isMap && /^[usfb]\d+(be|le)?$/.test(type.text()))
    drop('on a number', ...bounds);
  if (!kept.size && !kept['size-eos']?.boolean()) drop('without size or size-eos', 'pad-right');
  return kept;
}

function readLayout(keys: AttributeKeys): Omit<Attribute, 'role' | 'id' | 'at' | 'owner'> {
  const { type, size, process, contents } = keys;
  const toEnd = keys['size-eos']?.boolean();
  if (size && toEnd) size.fail('size and size-eos exclude each other');
  return {
    type: type && (type.isMap ? readSwitch(type, readCall) : readCall(type)),
    enum: keys.enum && readCall(keys.enum),
    if: keys.if?.expression(),
    contents: contents && readContents(contents),
    size: toEnd ? 'eos' : size?.expression(),
    terminator: keys.terminator?.oneOrMany().map((each) => each.byte()),
    consume: keys.consume?.boolean() ?? true,
    include: keys.include?.boolean() ?? false,
    eosError: keys['eos-error']?.boolean() ?? true,
    padRight: keys['pad-right']?.byte(),
    encoding: keys.encoding?.text(),
    process: process && parseCall(process.text(), process.at, '.'),
    repeat: readRepeat(keys),
    checks: keys.valid ? readChecks(keys.valid) : [],
    parent: keys.parent?.expression(),
    pos: keys.pos?.expression(),
    io: keys.io?.expression(),
    ...readDoc(keys),
  };
}

function readContents(yaml: Yaml): number[] {
  const utf8 = new TextEncoder();
  return yaml
    .oneOrMany()
    .flatMap((each) => (each.isInteger ? each.byte() : [...utf8.encode(each.text())]));
}

function readRepeat(keys: AttributeKeys): Repeat | undefined {
  const kind = keys.repeat?.oneOf('eos', 'expr', 'until');
  for (const other of ['expr', 'until'] as const) {
    if (other !== kind) keys[`repeat-${other}`]?.fail(`repeat-${other} needs repeat: ${other}`);
  }
  if (!kind || kind === 'eos') return kind && { kind };
  const value = keys[`repeat-${kind}`] ?? keys.repeat!.fail(`repeat: ${kind} needs repeat-${kind}`);
  return { kind, expression: value.expression() };
}

function readChecks(yaml: Yaml): Check[] {
  if (!yaml.isMap) return [{ kind: 'eq', expression: yaml.expression() }];
  const keys = yaml.fields(['eq', 'min', 'max', 'any-of', 'in-enum', 'expr']);
  const checks: Check[] = [];
  for (const kind of ['eq', 'min', 'max', 'expr'] as const) {
    if (keys[kind]) checks.push({ kind, expression: keys[kind].expression() });
  }
  const options = keys['any-of']?.list().map((each) => each.expression());
  if (options?.length === 0) yaml.fail('any-of needs at least one value');
  if (options) checks.push({ kind: 'any-of', options });
  if (keys['in-enum']?.boolean()) checks.push({ kind: 'in-enum' });
  return checks;
}
