// Most hand-written code only takes numbers and bytes, which needs no frames. Generated code tries
// it without any, and leaves the value to its coder if the code turns out to want one.
import { GIVE_UP, type Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import { lend } from './by-hand';

/** After a try that fails, so many values go straight to the coder. */
const PAUSE = 1000;

const touches = { count: 0 };

/** Stands in for the frame. Hand-written code may swallow an error, so each use is counted too. */
const NO_FRAME = /* @__PURE__ */ new Proxy(
  {},
  {
    get() {
      touches.count = (touches.count + 1) & 0x3fffffff;
      throw GIVE_UP;
    },
  },
);

/**
 * `attempt` gives the statement that runs the code on a handle, which must pass `size` bytes if that
 * is given. If it fails, `back` gives the way back to the start, and `otherwise` calls the coder.
 */
function emitTry(
  code: Program,
  size: number | undefined,
  attempt: (handle: string) => string,
  back: (start: string) => string,
  otherwise: () => void,
): void {
  code.flush();
  const [state, counter] = [code.constant({ pause: 0 }), `${code.constant(touches)}.count`];
  const [done, start, before] = [code.let('false'), code.let(code.position), code.let(counter)];
  code.emit(`if(${state}.pause>0)${state}.pause--;else{`);
  code.emit(`io.pos=p;io.le=${code.le};io.frame=${code.constant(NO_FRAME)};`);
  const handle = code.once(`${code.constant(lend)}(io)`);
  const fits = size === undefined ? '' : `&&io.base+io.pos===${start}+${size}`;
  const isClean = `${counter}===${before}&&!io.spareBits&&!io.shared.wanted${fits}`;
  code.emit(`try{${attempt(handle)};${done}=${isClean}}catch{}io.frame=top;`);
  code.emit(`if(!${done}){${state}.pause=${PAUSE};${back(start)}}${code.reload}}`);
  code.block(`if(!${done})`, otherwise);
}

/** @internal Emits the reading of a coder's value by hand. `read` gives the expression for a reader. */
export function emitReadByHand(
  code: ReadProgram,
  coder: object,
  read: (reader: string) => string,
  size?: number,
): string {
  const value = code.let();
  emitTry(
    code,
    size,
    (reader) => `${value}=${read(reader)}`,
    (start) => `io.seek(${start})`,
    () => code.emit(`${value}=${code.call(coder)};`),
  );
  return value;
}

/** @internal The same for writing. Returns the variable of the value as it will read back. */
export function emitWriteByHand(
  code: WriteProgram,
  coder: object,
  value: string,
  write: (writer: string) => string,
  size?: number,
): string {
  const written = code.let();
  emitTry(
    code,
    size,
    write,
    () => 'io.pos=p;io.spareBits=0',
    () => code.emit(`${written}=${code.call(coder, value)};`),
  );
  return written;
}
