import type { Annotation, Facts } from '../schema/annotation';
import { register } from '../schema/registry';

/** A function that serves as any decorator type, since each decorator declares its own. */
type AnyDecorator = never;

/** @internal Makes a decorator, of either mode, that records `facts`, or on a class, `onClass`. */
export function annotate(
  decorator: string,
  facts: Facts | undefined,
  accepts?: Annotation['accepts'],
  onClass?: Facts,
): AnyDecorator {
  return ((
    target: object,
    site?: string | symbol | DecoratorContext,
    descriptor?: object,
  ): void => {
    const standard = typeof site === 'object';
    const isClass = standard ? site.kind === 'class' : site === undefined;
    const name = standard ? site.name : site;
    const isField = standard
      ? site.kind === 'field' && !site.static && !site.private
      : typeof target !== 'function' && (!descriptor || 'initializer' in descriptor);
    const suits = isClass ? onClass : facts && isField && typeof name === 'string';
    const place = facts ? 'a public instance property' : 'a class';
    const holder = standard
      ? site.metadata
      : typeof target === 'function'
        ? target
        : target.constructor;
    if (!holder) throw new TypeError('bytetag needs decorator metadata: TypeScript 5.2 or later');
    register(holder, {
      decorator,
      property: isClass ? undefined : String(name),
      facts: (isClass ? onClass : facts) ?? {},
      accepts,
      problem: suits ? undefined : `belongs on ${place}`,
    });
  }) as AnyDecorator;
}

/** @internal What a decorator without options accepts after its own arguments. */
export function noOptions([first]: unknown[]): Annotation['accepts'] {
  return [typeof first === 'object' ? first : undefined, ''];
}

/** @internal Lets a decorator whose arguments are all optional be used with or without a call. */
export function bareOrCalled<Args extends unknown[]>(
  make: (...args: Args) => AnyDecorator,
): AnyDecorator {
  return ((...args: unknown[]): unknown => {
    const site = args[1] as { kind?: unknown } | string | symbol | undefined;
    const bare = typeof site === 'object' ? typeof site?.kind === 'string' : site !== undefined;
    if (!bare) return make(...(args as Args));
    return (make(...([] as unknown as Args)) as (...args: unknown[]) => void)(...args);
  }) as AnyDecorator;
}
