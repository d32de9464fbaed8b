/** The growing buffer of the hand-written writers whose size is not known up front. */
export class Output {
  bytes = Buffer.allocUnsafeSlow(1 << 16);
  view = new DataView(this.bytes.buffer);

  reserve(end: number): void {
    if (end <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(end, this.bytes.length * 2));
    larger.set(this.bytes);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }

  finish(end: number): Uint8Array {
    return new Uint8Array(this.bytes.subarray(0, end));
  }
}
