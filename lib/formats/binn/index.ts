export { binn } from './codec';
export type { MapKeys } from './integers';
export { BinnType, BinnTyped, type BinnValue } from './value';
export type { BinnOptions } from './wire';
export { binnObject } from './object';
