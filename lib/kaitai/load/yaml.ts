import type { Document, LineCounter } from 'yaml';
import { parseExpression } from '../expression/parse';
import type { Expression } from '../expression/syntax';
import { yaml } from '../packages';
import { fail, type Place, quote } from '../problem';
import { isId } from './description';

const INTEGER = /^[-+]?(0x_*[\da-fA-F][\da-fA-F_]*|0o[0-7][0-7_]*|0b_*[01][01_]*|\d[\d_]*)$/;
const OLD_OCTAL = /^0(?=[0-7][0-7_]*$)/;
/** Aliases may form a cycle, or multiply each other. */
const MAX_ALIASES = 500;

interface Source {
  file: string;
  document: Document;
  lines: LineCounter;
  aliases: number;
}

/** Scalars stay text until their key gives them a type, so no integer is rounded or misread. */
export function parseYaml(text: string, file: string): Yaml {
  const lines = new (yaml().LineCounter)();
  const options = { schema: 'failsafe', lineCounter: lines, prettyErrors: false };
  const document = yaml().parseDocument(text, options);
  for (const { pos, message } of document.errors) {
    fail({ file, line: lines.linePos(pos[0]).line }, `invalid YAML: ${message}`);
  }
  const source = { file, document, lines, aliases: 0 };
  return new Yaml(source, document.contents, 'a description', { file, line: 1 });
}

/** A value of a YAML file, which knows its line and what to call itself in a message. */
export class Yaml {
  readonly at: Place;

  constructor(
    private readonly source: Source,
    private readonly node: unknown,
    private readonly label: string,
    near: Place,
  ) {
    const start = yaml().isNode(node) ? node.range?.[0] : undefined;
    this.at = start === undefined ? near : { ...near, line: source.lines.linePos(start).line };
    if (!yaml().isAlias(node)) return;
    if (++source.aliases > MAX_ALIASES) this.fail('too many aliases, or one that holds itself');
    this.node = node.resolve(source.document) ?? this.fail(`no anchor ${quote(node.source)}`);
  }

  get isMap(): boolean {
    return yaml().isMap(this.node);
  }

  get isList(): boolean {
    return yaml().isSeq(this.node);
  }

  get isInteger(): boolean {
    return this.isPlain && INTEGER.test(this.text());
  }

  private get isPlain(): boolean {
    return yaml().isScalar(this.node) && this.node.type === 'PLAIN';
  }

  private get isEmpty(): boolean {
    return !this.node || (this.isPlain && !this.text());
  }

  fail(cause: string): never {
    fail(this.at, cause);
  }

  text(): string {
    if (!this.node) return '';
    return yaml().isScalar(this.node)
      ? String(this.node.value ?? '')
      : this.mustBe('a single value');
  }

  id(): string {
    const id = this.text();
    if (isId(id)) return id;
    this.fail(`${quote(id)} is no valid name: use a to z first, and then also digits and _`);
  }

  oneOf<Word extends string>(...words: Word[]): Word {
    return words.find((word) => word === this.text()) ?? this.mustBe(words.join(' or '));
  }

  boolean(): boolean {
    if (/^(true|yes|on)$/i.test(this.text())) return true;
    return /^(false|no|off)$/i.test(this.text()) ? false : this.mustBe('true or false');
  }

  integer(): bigint {
    const text = this.text();
    if (!INTEGER.test(text)) this.mustBe('an integer');
    const size = BigInt(text.replace(/[-+_]/g, '').replace(OLD_OCTAL, '0o'));
    if (size >> 64n) this.mustBe('an integer of 64 bits at most');
    return text[0] === '-' ? -size : size;
  }

  byte(): number {
    const value = Number(this.integer());
    return value >= -128 && value <= 255 ? value & 0xff : this.mustBe('a byte, from 0 to 255');
  }

  expression(): Expression {
    return parseExpression(this.expressionText(), this.at);
  }

  list(): Yaml[] {
    if (this.isEmpty) return [];
    if (!yaml().isSeq(this.node)) this.mustBe('a list');
    return this.node.items.map((item) => this.child(item, `an item of ${this.label}`));
  }

  /** A list, or one value that stands for a list. */
  oneOrMany(): Yaml[] {
    return this.isList ? this.list() : [this];
  }

  entries(): [key: Yaml, value: Yaml][] {
    if (this.isEmpty) return [];
    if (!yaml().isMap(this.node)) this.mustBe('a map of keys and values');
    return this.node.items.map((item) => {
      const key = this.child(item.key, `a key of ${this.label}`);
      const label = yaml().isScalar(item.key) ? quote(key.text()) : 'a case';
      return [key, new Yaml(this.source, item.value, label, key.at)];
    });
  }

  /** A map with the given keys only. Those that start with a hyphen are for other tools. */
  fields<Key extends string>(keys: readonly Key[]): Partial<Record<Key, Yaml>> {
    const fields: Partial<Record<Key, Yaml>> = {};
    for (const [key, value] of this.entries()) {
      const name = key.text();
      if (keys.includes(name as Key)) fields[name as Key] = value;
      else if (name[0] !== '-') key.fail(`unknown key ${quote(name)}; here go ${keys.join(', ')}`);
    }
    return fields;
  }

  private expressionText(): string {
    if (!this.isList) return this.isPlain ? this.text().replace(OLD_OCTAL, '0o') : this.text();
    const items = this.list();
    if (!items.every((item) => item.isPlain)) this.mustBe('an expression; put it in quotes');
    return `[${items.map((item) => item.expressionText()).join(', ')}]`;
  }

  private child(node: unknown, label: string): Yaml {
    return new Yaml(this.source, node, label, this.at);
  }

  private mustBe(what: string): never {
    const found = yaml().isScalar(this.node) ? `, not ${quote(this.text())}` : '';
    this.fail(`${this.label} must be ${what}${found}`);
  }
}
