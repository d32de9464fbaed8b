// The lite build never touches `Function`, which a Content Security Policy may forbid.
import 'reflect-metadata/lite';
import type { Class } from '../io/types';
import type { Annotation } from './annotation';

const ANNOTATIONS = Symbol.for('bytetag.annotations');

/** @internal The static property in which a class names a subclass of `Model` to serve it. */
export const MODEL_KIND = /* @__PURE__ */ Symbol();

// Standard decorators never see their class, only this object, and tsc makes it only if it can.
const METADATA = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));

/** Those of this copy of the library. Other copies record theirs in the same place. */
const ownAnnotations = /* @__PURE__ */ new WeakSet<Annotation>();

/** @internal The class that made a prototype, which a class decorator may have wrapped in a Proxy. */
export function originalOf<T extends object>(holder: T): T {
  const { prototype } = holder as { prototype?: object };
  const maker = typeof holder === 'function' && prototype?.constructor;
  return maker && maker.prototype === prototype ? (maker as T) : holder;
}

/** @internal Adds to what is known of a class, or of its standard decorators' metadata object. */
export function register(holder: object, annotation: Annotation): void {
  const known = annotationsOn(holder);
  known.push(annotation);
  ownAnnotations.add(annotation);
  Reflect.defineMetadata(ANNOTATIONS, known, originalOf(holder));
}

/** @internal */
export function isForeign(annotation: Annotation): boolean {
  return !ownAnnotations.has(annotation);
}

/** @internal Why something that another copy of the library has made cannot be used. */
export function twoCopies(what: string): string {
  return (
    `${what} comes from another copy of bytetag, and two copies cannot work together; ` +
    'find them with "npm ls bytetag", and keep one'
  );
}

function annotationsOn(holder: object): Annotation[] {
  return (
    (Reflect.getOwnMetadata(ANNOTATIONS, originalOf(holder)) as Annotation[] | undefined) ?? []
  );
}

function metadataOf(type: object): object | undefined {
  return Object.getOwnPropertyDescriptor(type, METADATA)?.value as object | undefined;
}

/** @internal The annotations of a class and of each of its bases, the most basic first. */
export function lineageOf(type: Class): Annotation[][] {
  const lineage: Annotation[][] = [];
  for (
    let each: unknown = type;
    typeof each === 'function';
    each = Object.getPrototypeOf(originalOf(each))
  ) {
    const metadata = metadataOf(each) ?? metadataOf(originalOf(each));
    const own = [...annotationsOn(each), ...(metadata ? annotationsOn(metadata) : [])];
    if (own.length) lineage.unshift(own);
  }
  return lineage;
}

/** @internal A property's class, as `emitDecoratorMetadata` records it. */
export function designType(type: Class, property: string): unknown {
  return Reflect.getMetadata('design:type', type.prototype as object, property);
}
