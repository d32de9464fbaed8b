import { fail, quote } from '../problem';
import type { Description, EnumSpec, Order, TypeSpec } from './description';
import {
  DOC_KEYS,
  readDoc,
  readInstance,
  readParameter,
  readSequential,
  readSwitch,
} from './read-members';
import { parseYaml, type Yaml } from './yaml';

const TYPE_KEYS = [
  'meta',
  'params',
  'seq',
  'instances',
  'types',
  'enums',
  'to-string',
  ...DOC_KEYS,
] as const;
const META_KEYS = [
  ...(['id', 'title', 'license', 'imports', 'endian', 'bit-endian', 'encoding'] as const),
  ...(['application', 'file-extension', 'xref', 'tags'] as const),
  ...(['ks-version', 'ks-debug', 'ks-opaque-types', 'ks-zero-copy-substream'] as const),
];

/** Checks the form of one file, and parses its expressions. Its imports are not followed. */
export function readDescription(text: string, file: string): Description {
  const yaml = parseYaml(text, file);
  const { meta } = yaml.fields(TYPE_KEYS);
  const keys = meta?.fields(META_KEYS) ?? {};
  const id = keys.id ?? (meta ?? yaml).fail('a description needs meta/id');
  const description = {
    file,
    title: keys.title?.text(),
    license: keys.license?.text(),
    opaqueTypes: keys['ks-opaque-types']?.boolean() ?? false,
    importNames: keys.imports?.list().map((each) => ({ name: each.text(), at: each.at })) ?? [],
    imports: [] as Description[],
    warnings: [] as string[],
  } as Description;
  description.root = readType(id, yaml, description);
  return description;
}

function readOrder(yaml: Yaml): Order {
  return yaml.oneOf('be', 'le');
}

function readType(name: Yaml, yaml: Yaml, description: Description, outer?: TypeSpec): TypeSpec {
  const keys = yaml.fields(TYPE_KEYS);
  const meta = keys.meta?.fields(META_KEYS) ?? {};
  const { endian } = meta;
  if (outer) meta.imports?.fail('imports belong in the meta of the whole description');
  const type: TypeSpec = {
    kind: 'type',
    id: name.id(),
    at: name.at,
    description,
    outer,
    endian: endian && (endian.isMap ? readSwitch(endian, readOrder) : readOrder(endian)),
    bitEndian: meta['bit-endian'] ? readOrder(meta['bit-endian']) : outer?.bitEndian,
    encoding: meta.encoding?.text() ?? outer?.encoding,
    asText: keys['to-string']?.expression(),
    members: [],
    types: new Map(),
    enums: new Map(),
    ...readDoc(keys),
  };
  type.members = [
    ...(keys.params?.list() ?? []).map((each) => readParameter(each, type)),
    ...(keys.seq?.list() ?? []).map((each, index) => readSequential(each, type, index)),
    ...(keys.instances?.entries() ?? []).map(([key, value]) => readInstance(key, value, type)),
  ];
  const ids = new Set<string>();
  for (const { id, at } of type.members) {
    if (ids.has(id)) fail(at, `${type.id} has ${quote(id)} twice`);
    ids.add(id);
  }
  for (const [key, value] of keys.types?.entries() ?? []) {
    type.types.set(key.id(), readType(key, value, description, type));
  }
  for (const [key, value] of keys.enums?.entries() ?? []) {
    type.enums.set(key.id(), readEnum(key.id(), value, type));
  }
  return type;
}

function readEnum(id: string, yaml: Yaml, outer: TypeSpec): EnumSpec {
  const constants = yaml.entries().map(([key, value]) => {
    const keys = value.isMap ? value.fields(['id', ...DOC_KEYS]) : { id: value };
    const name = keys.id ?? value.fail('a constant needs an id');
    return {
      id: name.id(),
      value: key.integer(),
      radix: key.text().includes('0x') ? 16 : 10,
      ...readDoc(keys),
    };
  });
  return { kind: 'enum', id, description: outer.description, outer, constants };
}
