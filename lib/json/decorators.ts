import type {
  ExcludeOptions,
  ExposeOptions,
  TransformationType,
  TransformOptions,
} from 'class-transformer';
import { SchemaError } from '../io/errors';
import { checkFunction, checkOptions } from '../io/options';
import type { Class } from '../io/types';
import { recordLater, storage } from './storage';
import type { JsonOptions } from './walk';

/** A decorator for a class or one of its members, in either decorator mode. */
export type JsonDecorator = (
  target: unknown,
  site?: string | DecoratorContext,
  descriptor?: PropertyDescriptor,
) => void;

/** What a function in `@Transform` is given. */
export interface TransformParams<Value = unknown> {
  /** The property's value, or what the JSON holds for it. */
  value: Value;
  /** The property's name. */
  key: string;
  /** The instance in `toPlain`, and its JSON object in `fromPlain`. */
  obj: Record<string, unknown>;
  /** The direction: 0 in `fromPlain`, 1 in `toPlain`. */
  type: TransformationType;
  /** The options of the call. */
  options: JsonOptions;
}

function decorator(
  name: string,
  record: (site: { target: Class; propertyName: string }) => void,
): JsonDecorator {
  return (target, site) => {
    const standard = typeof site === 'object';
    const isClass = standard ? site.kind === 'class' : site === undefined;
    const member = standard ? site.name : site;
    const unreachable = standard
      ? site.kind !== 'class' && (site.static || site.private)
      : typeof target === 'function';
    if (isClass ? name === 'Transform' : unreachable || typeof member !== 'string') {
      throw new SchemaError('BAD_MODEL', `@${name} belongs on a public instance member`);
    }
    // class-transformer files a class's own rule under the name undefined.
    const propertyName = (isClass ? undefined : member) as string;
    const recordOn = (type: unknown): void => record({ target: type as Class, propertyName });
    if (isClass) recordOn(target);
    else if (standard) recordLater(site.metadata, recordOn);
    else recordOn((target as object).constructor);
  };
}

/**
 * class-transformer's `@Expose`, for either decorator mode: includes, renames or groups a key.
 * @example `@Expose({ name: 'user_id' }) @U32 id = 0;`
 */
export function Expose(options: ExposeOptions = {}): JsonDecorator {
  checkOptions(options, 'name since until groups toClassOnly toPlainOnly');
  return decorator('Expose', (site) => storage.addExposeMetadata({ ...site, options }));
}

/**
 * class-transformer's `@Exclude`, for either decorator mode. On a class, only `@Expose` counts.
 * @example `@Exclude() @Str password = '';`
 */
export function Exclude(options: ExcludeOptions = {}): JsonDecorator {
  checkOptions(options, 'toClassOnly toPlainOnly');
  return decorator('Exclude', (site) => storage.addExcludeMetadata({ ...site, options }));
}

/**
 * class-transformer's `@Transform`, for either decorator mode: maps a value to or from JSON.
 * @example `@Transform<number>(({ value }) => value / 10, { toPlainOnly: true }) @U16 tenths = 0;`
 */
export function Transform<Value = unknown>(
  transform: (params: TransformParams<Value>) => unknown,
  options: TransformOptions = {},
): JsonDecorator {
  checkFunction(transform);
  checkOptions(options, 'since until groups toClassOnly toPlainOnly');
  return decorator('Transform', (site) =>
    storage.addTransformMetadata({ ...site, transformFn: transform, options }),
  );
}
