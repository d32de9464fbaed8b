import type { Level } from '../../compile/program';
import type { WriteProgram } from '../../compile/write-program';

/** A guess that is still wrong after so many tries is left to the coders. */
const MOST_TRIES = 3;

/**
 * Has generated code write an instance again, once a guess that something went by has turned out
 * wrong. The coders do that by another pass over the whole value.
 * @internal
 */
export class Retry {
  /** The variables of how many tries have failed, and of whether this one has. */
  readonly tries: string;
  private readonly isStale: string;
  private isWanted = false;
  isPossible = false;
  /** The statement that takes the place of a try where there can be none. By default it gives up. */
  declare otherwise?: string;

  /** It must be made before the instance's first byte, and before any other code is prepared there. */
  constructor(
    private readonly code: WriteProgram,
    private readonly level: Level,
  ) {
    const { self } = level;
    [this.tries, this.isStale] = [`${self}_tries`, `${self}_stale`];
    const saved = `${self}_p=p,${self}_le=${code.le},${self}_sealed=io.sealed,${self}_checks=io.checks.length`;
    const head = `var ${saved},${this.tries}=0;for(;;){var ${this.isStale}=false;`;
    code.instance!.prepare(code.defer(() => (this.isPossible ? head : '')));
  }

  /** Declares a variable that the first try sets, and that later ones find as it was left. */
  let(expression: string): string {
    const { code } = this;
    const name: string = code.let(
      code.defer(() => (this.isPossible ? `${this.tries}?${name}:` : '')) + expression,
    );
    return name;
  }

  /** Notes a wrong guess if a condition holds. The try goes on, to find the other fields' values. */
  requestIf(condition: string): void {
    const { code } = this;
    this.isWanted = true;
    const request = code.defer(() =>
      this.isPossible ? `${this.isStale}=true` : (this.otherwise ?? code.giveUp),
    );
    code.emit(`if(${condition})${request};`);
  }

  /**
   * Follows the last field, if all that the instance does can be taken back. `correct` emits what
   * the next try must know. Returns whether there can be one.
   */
  emitEnd(correct: () => void): boolean {
    if (!this.isWanted) return false;
    const { code, tries } = this;
    const { self, frame } = this.level;
    this.isPossible = true;
    code.block(`if(${this.isStale})`, () => {
      // Tries inside tries would multiply, so together they may only write a few times the output.
      const isTooMuch = `(io.shared.rereadBytes+=p-${self}_p)>${MOST_TRIES}*p`;
      // An instance has a frame only if a coder has run in it.
      code.giveUpIf(`${frame}||io.free||++${tries}>${MOST_TRIES}||${isTooMuch}`);
      code.emit(`p=${self}_p;${code.le}=${self}_le;io.sealed=${self}_sealed;`);
      code.emit(`if(io.checks.length>${self}_checks)io.checks.length=${self}_checks;`);
      code.emit(`${self}=${code.instance!.given};${code.sharedContext.announce(self!)}`);
      correct();
      code.emit('continue;');
    });
    code.emit('break}');
    return true;
  }
}
