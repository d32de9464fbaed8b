export { fromBase32, toBase32 } from './base32';
export type { Base32Options } from './base32';
export { fileId } from './codec';
export { FileId } from './file-id';
