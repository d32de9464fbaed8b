/** What it needs of its `Program`. */
interface Code {
  direct: boolean;
  emit(line: string): void;
  let(expression: string): string;
  check(size: number): string;
  need(size: number): void;
  flush(): void;
}

/** @internal The most bits that are moved in one step. With 7 left over, they still fit a word. */
export const LOOSE_STEP = 24;

/**
 * A run of bits whose place in its byte is known only when the code runs, as after an array of bit
 * fields or one that may be absent.
 * @internal
 */
export class LooseBits {
  /** The variable of how many bits of the open byte are spare. */
  readonly spare: string;
  /** While reading, the variable that holds those bits at its low end. */
  private readonly rest: string;

  constructor(
    private readonly code: Code,
    private readonly lsb: boolean,
    spare: number,
    byte: string,
  ) {
    code.flush();
    code.direct = false;
    this.spare = code.let(`${spare}`);
    this.rest = code.let(spare && byte ? `${byte}>>${lsb ? 8 - spare : 0}` : '0');
  }

  /** `width` may be the variable of one. */
  read(width: number | string): string {
    const { code, spare, rest, lsb } = this;
    code.flush();
    const more = lsb ? `${rest}|=b[p++]<<${spare}` : `${rest}=${rest}<<8|b[p++]`;
    code.emit(`while(${spare}<${width}){${code.check(1)}${more};${spare}+=8}${spare}-=${width};`);
    const value = code.let(`${rest}>>>${lsb ? 0 : spare}&(1<<${width})-1`);
    if (lsb) code.emit(`${rest}>>>=${width};`);
    return value;
  }

  write(width: number | string, value: string): void {
    const { code, spare, lsb } = this;
    code.need(4);
    const [used, open] = [code.let(`-${spare}&7`), code.let(`${spare}?b[--p]:0`)];
    const bits = `(${value}&(1<<${width})-1)`;
    const word = lsb ? `${open}|${bits}<<${used}` : `${open}<<24|${bits}<<32-${width}-${used}`;
    code.emit(
      `v.setInt32(p,${word},${lsb});p+=${used}+${width}+7>>3;${spare}=-(${used}+${width})&7;`,
    );
  }

  /** The expression of the open byte's spare bits, as a mask. */
  get mask(): string {
    return this.lsb ? `(0xff00>>${this.spare}&255)` : `((1<<${this.spare})-1)`;
  }

  /** The same of those bits as they were read. */
  get spareBits(): string {
    return `${this.rest}<<${this.lsb ? `8-${this.spare}` : 0}&${this.mask}`;
  }

  close(): void {
    this.code.emit(`${this.spare}=${this.rest}=0;`);
  }
}
