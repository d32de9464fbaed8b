import { type ExposeOptions, TransformationType } from 'class-transformer';
import { SchemaError, show } from '../io/errors';
import type { Fields } from '../io/frame';
import type { Class } from '../io/types';
import { catchUp, checkVisible, storage } from './storage';
import type { JsonOptions, Walk } from './walk';

const { CLASS_TO_PLAIN, PLAIN_TO_CLASS } = TransformationType;

const MARKERS = /^\$(hidden|case|value|some|stored|class|encoded)$/;

type Transformer = (value: unknown, source: Fields, options: JsonOptions) => unknown;

/** @internal What `@Expose`, `@Exclude` and `@Transform` make of a property. */
export interface Rule {
  name: string;
  key: string;
  /** Whether `toPlain` includes it. */
  written: boolean;
  /** Whether `fromPlain` takes it. */
  read: boolean;
  outward: Transformer | undefined;
  inward: Transformer | undefined;
}

function inVersion({ since, until }: ExposeOptions, { version }: JsonOptions): boolean {
  return version === undefined || ((!since || version >= since) && (!until || version < until));
}

function applies(rule: ExposeOptions = {}, options: JsonOptions): boolean {
  const { groups } = options;
  const inGroups = groups?.length
    ? !rule.groups || rule.groups.some((group) => groups.includes(group))
    : !rule.groups?.length;
  return inGroups && inVersion(rule, options);
}

function excludesAll(type: Class): boolean {
  // As a standard decorator, class-transformer's own files the class's rule under its context.
  const misfiled = storage
    .getExcludedMetadatas(type)
    .some(({ target, propertyName }) => target === type && typeof propertyName === 'object');
  return misfiled || storage.getStrategy(type) === 'excludeAll';
}

function ruleOf(walk: Walk, type: Class, name: string): Rule {
  const { options } = walk;
  const exposed = storage.findExposeMetadata(type, name)?.options;
  const included = (direction: TransformationType): boolean =>
    applies(exposed, options) &&
    !storage.getExcludedProperties(type, direction).includes(name) &&
    (!excludesAll(type) || storage.getExposedProperties(type, direction).includes(name));
  const transformer = (direction: TransformationType): Transformer | undefined => {
    const steps = storage
      .findTransformMetadatas(type, name, direction)
      .filter((step) => applies(step.options, options));
    if (!steps.length) return undefined;
    return (first, obj, options) =>
      steps.reduce(
        (value, step) => step.transformFn({ value, key: name, obj, type: direction, options }),
        first,
      );
  };
  return {
    name,
    key: exposed?.name || name,
    written: included(CLASS_TO_PLAIN),
    read: included(PLAIN_TO_CLASS),
    outward: transformer(CLASS_TO_PLAIN),
    inward: transformer(PLAIN_TO_CLASS),
  };
}

/** @internal The rules of the given properties, then those of all others with `@Expose`. */
export function rulesOf(walk: Walk, type: Class, properties: string[]): Rule[] {
  catchUp(type);
  checkVisible(type, properties, walk.options);
  const exposed = storage
    .getExposedMetadatas(type)
    .map(({ propertyName }) => propertyName)
    .filter((name) => typeof name === 'string');
  const rules = [...new Set([...properties, ...exposed])].map((name) => ruleOf(walk, type, name));
  const taken = new Set<string>();
  for (const { name, key } of rules.filter(({ written, read }) => written || read)) {
    if (taken.has(key) || MARKERS.test(key)) {
      const reason = `the JSON key ${show(key)} is taken; give another with @Expose({ name })`;
      throw new SchemaError('BAD_MODEL', reason, { path: `${type.name}.${name}` });
    }
    taken.add(key);
  }
  return rules;
}
