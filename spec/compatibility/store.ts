// Prints what a release stores for each case. Copy this folder into a checkout of that release, and
// there run: npx tsx spec/compatibility/store.ts > VERSION.json
import { decode, encode, fromHex, toHex, type Type } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { CASES } from './models';

const stored = Object.entries(CASES).map(([name, [model, hex]]) => {
  const type = model as Type;
  const json = toPlain(decode(type, fromHex(hex)), { type });
  return [name, { json, bytes: toHex(encode(fromPlain(type, json), { type })) }];
});
console.log(JSON.stringify(Object.fromEntries(stored), undefined, 2));
