/** A small seeded generator (Mulberry32), so that a seed always gives the same run. */
export class Random {
  constructor(private state: number) {
    this.state = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d);
  }

  word(): number {
    let x = (this.state = (this.state + 0x6d2b79f5) | 0);
    x = Math.imul(x ^ (x >>> 15), x | 1);
    x ^= x + Math.imul(x ^ (x >>> 7), x | 61);
    return (x ^ (x >>> 14)) >>> 0;
  }

  /** From `least` to `most`, both included. */
  int(least: number, most: number): number {
    return least + (this.word() % (most - least + 1));
  }

  chance(probability: number): boolean {
    return this.word() < probability * 2 ** 32;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.word() % items.length];
  }

  list<T>(length: number, make: (index: number) => T): T[] {
    return Array.from({ length }, (_, index) => make(index));
  }

  /** Often small, as counts and tags are, or on an edge. */
  byte(): number {
    if (this.chance(0.5)) return this.int(0, 4);
    return this.chance(0.4) ? this.pick([0x20, 0x61, 0x7f, 0x80, 0xff]) : this.int(0, 255);
  }

  bytes(length: number): Uint8Array {
    return new Uint8Array(length).map(() => this.byte());
  }

  /** An integer of so many bits: small, on an edge, or of any width. */
  integer(bits: number, signed: boolean): bigint {
    const wide = (BigInt(this.word()) << 32n) | BigInt(this.word());
    const edge = 1n << BigInt(this.chance(0.5) ? bits - 1 : this.int(0, bits));
    const value = this.pick([wide & 3n, wide, wide & (edge - 1n), edge, edge - 1n, -1n]);
    return signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
  }

  /** A copy with a few bytes changed, dropped, added or repeated. */
  mutate(original: Uint8Array): Uint8Array {
    let bytes = [...original];
    do {
      const at = this.int(0, bytes.length);
      const choice = this.int(0, 11);
      if (choice < 4) bytes[at] = this.byte();
      else if (choice < 6) bytes[at] ^= 1 << this.int(0, 7);
      else if (choice < 7) bytes[at] = (bytes[at] + this.pick([1, 255])) & 255;
      else if (choice < 8) bytes = bytes.slice(0, at);
      else if (choice < 9) bytes.splice(at, this.int(1, 4));
      else if (choice < 10) bytes.splice(at, 0, ...this.bytes(this.int(1, 4)));
      else if (choice < 11) bytes.fill(this.pick([0, 255]), at, at + this.pick([2, 4, 8]));
      else bytes.splice(at, 0, ...bytes.slice(this.int(0, at), at).slice(0, 64));
    } while (this.chance(0.3));
    return Uint8Array.from(bytes);
  }

  /** Cuts bytes into chunks, some of them empty. */
  chunks(bytes: Uint8Array): Uint8Array[] {
    const chunks: Uint8Array[] = [];
    const most = this.pick([1, 3, 16, 200]) + (bytes.length >> 7);
    for (let at = 0; at < bytes.length;) chunks.push(bytes.slice(at, (at += this.int(0, most))));
    return chunks;
  }
}
