import { evaluate } from '../../compile/evaluate';
import { decodeUtf8, readUnits } from '../../io/utf8';

type Decode = typeof decodeUtf8;

const LONGEST = 24;

/** A `switch` with a case per length, since a call with its arguments spelt out is the fastest. */
function byLength(list: string, start: string, result: (units: string[]) => string): string {
  const cases = Array.from({ length: LONGEST }, (_, last) => {
    const units = Array.from({ length: last + 1 }, (_, i) => `c${i}`);
    const loads = units.map((unit, i) => `${unit}=${list}[${start}+${i}]`);
    return `case ${last + 1}:{const ${loads};${result(units)}}`;
  });
  return `switch(n){${cases.join('')}}`;
}

let decode: Decode | undefined;

/** @internal `decodeUtf8`, with short text made without a list in between. */
export function shortTextDecoder(): Decode {
  return (decode ??= generate());
}

function generate(): Decode {
  const source = `'use strict';const[readUnits,other]=k,f=String.fromCharCode,u=new Uint16Array(${LONGEST});
function mixed(b,p,size){const n=readUnits(b,p,p+size,u);${byLength('u', '0', (units) => `return f(${units})`)}}
return function(b,p,n){${byLength('b', 'p', (units) => `return(${units.join('|')})<128?f(${units}):mixed(b,p,n)`)}
return other(b,p,n)}`;
  return (evaluate(source, [readUnits, decodeUtf8]) as Decode | undefined) ?? decodeUtf8;
}
