// The lite build never touches `Function`, which a Content Security Policy may forbid.
import 'reflect-metadata/lite';
import type { Class } from '../io/types';
import type { Annotation } from './annotation';

const ANNOTATIONS = Symbol.for('bytetag.annotations');

/** @internal The static property in which a class names a subclass of `Model` to serve it. */
export const MODEL_KIND = /* @__PURE__ */ Symbol();

// Standard decorators never see their class, only this object, and tsc makes it only if it can.
const METADATA = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));

/** @internal Adds to what is known of a class, or of its standard decorators' metadata object. */
export function register(holder: object, annotation: Annotation): void {
  const known = annotationsOn(holder);
  known.push(annotation);
  Reflect.defineMetadata(ANNOTATIONS, known, holder);
}

function annotationsOn(holder: object): Annotation[] {
  return (Reflect.getOwnMetadata(ANNOTATIONS, holder) as Annotation[] | undefined) ?? [];
}

/** @internal The annotations of a class and of each of its bases, the most basic first. */
export function lineageOf(type: Class): Annotation[][] {
  const lineage: Annotation[][] = [];
  for (let each: unknown = type; typeof each === 'function'; each = Object.getPrototypeOf(each)) {
    const metadata = Object.getOwnPropertyDescriptor(each, METADATA)?.value as object | undefined;
    const own = [...annotationsOn(each), ...(metadata ? annotationsOn(metadata) : [])];
    if (own.length) lineage.unshift(own);
  }
  return lineage;
}

/** @internal A property's class, as `emitDecoratorMetadata` records it. */
export function designType(type: Class, property: string): unknown {
  return Reflect.getMetadata('design:type', type.prototype as object, property);
}
