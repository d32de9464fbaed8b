/** @internal Bytes, or the hashes of elements. */
export type Sequence = Uint8Array | Int32Array;

/** @internal A stretch of the first sequence, and what stands in its place in the second. */
export interface Change {
  aFrom: number;
  aTo: number;
  bFrom: number;
  bTo: number;
}
