import { evaluate } from '../../compile/evaluate';
import type { Program } from '../../compile/program';
import type { Fields } from '../../io/frame';
import { isPlainObject } from '../core/shape';
import { Model } from './model';

/** @internal A model whose values are plain objects. Its class only holds the declaration. */
export class PlainModel extends Model {
  override readonly prototype = Object.prototype;
  override readonly expected = 'a plain object';
  private required: string[] | undefined;
  private fits: unknown;

  /** With no class to go by, unions go by keys. One that is no field would be lost, and rules it out. */
  readonly fitByKeys = (value: unknown): number => {
    if (!isPlainObject(value)) return 0;
    const self = value as Fields;
    for (const key in self) if (!this.declared.has(key) && self[key] !== undefined) return 0;
    for (const key of (this.required ??= this.findRequired())) if (!(key in self)) return 1;
    return 3;
  };

  /** A condition that holds only for values that fit exactly, and for all the usual ones. */
  emitFits(code: Program, value: string): string {
    const has = this.findRequired().map((key) => `||!(${JSON.stringify(key)} in o)`);
    const isOther = [...this.declared.keys()].map((key) => `key!==${JSON.stringify(key)}&&`);
    const source = `return function(o){if(o?.constructor!==Object${has.join('')})return false;
for(const key in o)if(${isOther.join('')}o[key]!==undefined)return false;return true}`;
    return `${code.constant((this.fits ??= evaluate(source, [])))}(${value})`;
  }

  private findRequired(): string[] {
    const derived = [...this.derivedFields, ...this.finishers.map(({ field }) => field)];
    const isDerived = (name: string): boolean =>
      !!this.declared.get(name)?.magic || derived.some((each) => each.name === name);
    return this.fields
      .filter(({ name, reserved, when }) => !reserved && !when && !isDerived(name))
      .filter(({ coder }) => !/constant|optional/.test(coder.shape.kind))
      .map(({ name }) => name);
  }
}
