import { Program, REFUSED } from './program';
import { keepCopy, scrapStoreOf } from './scraps';

/** @internal Something that can emit its own reading, and returns the variable of its value. */
export interface EmitsRead {
  emitRead(code: ReadProgram): string;
}

/** @internal The source of a function that reads. */
export class ReadProgram extends Program<EmitsRead> {
  /** The label of the block out of which bytes of the wrong type lead, if any. */
  refusal = '';

  constructor(frameless: boolean) {
    super('io.lim', frameless);
  }

  override refuseIf(condition: string): void {
    const { refusal } = this;
    const leave = refusal ? `break ${refusal}` : `throw io.pos=p,${this.constant(REFUSED)}`;
    this.emit(`if(${condition})${leave};`);
  }

  /** Leaves a part to its coder. */
  call(part: object): string {
    return this.callOut(`${this.constant(part)}.read(io)`);
  }

  /** Leaves a model to a generated function of its own. */
  callModel(callee: string): string {
    return this.frameless ? this.callGenerated(callee) : this.callOut(`${callee}.read(io)`);
  }

  /** Passes `size` bytes, which `use` reads from the index that it is given. */
  take<T>(size: string, use: (at: string) => T): T {
    if (+size < 2 ** 30) return use(this.fixed(+size));
    this.need(size);
    const result = use('p');
    this.emit(`p+=${size};`);
    return result;
  }

  /** The statement that keeps the bytes between two indexes. */
  keepAll(kind: string, start: string, end: string): string {
    return this.hide(kind, `b,${start},${end}`);
  }

  /** The same for a `range`: an array, and two indexes in it. */
  hide(kind: string, range: string): string {
    const { self, prototype, scrap } = this.owner!;
    const given = `${self},${this.place(kind)},${range}`;
    if (!this.inField) return `${this.constant(keepCopy)}(${given});`;
    return `${scrap}=${this.constant(scrapStoreOf(prototype!).keep)}(${given},${scrap});`;
  }
}

/** @internal Keeps the given bytes with the instance, if a condition holds. */
export function hideIf(code: ReadProgram, condition: string, kind: string, bytes: unknown[]): void {
  const list = code.constant(new Uint8Array(bytes.length));
  const filled = bytes.map((byte, i) => `${list}[${i}]=${byte};`).join('');
  code.emit(`if(${condition}){${filled}${code.hide(kind, `${list},0,${bytes.length}`)}}`);
}

/** @internal The statement that keeps the bytes in a variable. */
export function keepBytes(code: ReadProgram, kind: string, bytes: string): string {
  return code.hide(kind, `${bytes},0,${bytes}.length`);
}
