export { fromPlain, toPlain, type ToPlainOptions } from './convert';
export { Exclude, Expose, type JsonDecorator, Transform, type TransformParams } from './decorators';
export type { Json, JsonOptions } from './walk';
