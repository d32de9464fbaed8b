import assert from 'node:assert/strict';
import { load } from 'bytetag/node';
import { Font } from '../../samples/font/model';
import { type Checks, identityChecks, python, resave } from './support';

// With checkChecksums=2, fontTools raises an error for a table whose sum is wrong.
const DESCRIBE = `
import hashlib
from fontTools.ttLib import TTFont
from fontTools.ttLib.sfnt import calcChecksum
font = TTFont(sys.argv[1], checkChecksums=2)
raw = {tag: font.reader[tag] for tag in font.reader.keys()}
raw['head'] = raw['head'][:8] + raw['head'][12:]
del raw['name']
print(json.dumps({
  'tables': {tag: hashlib.sha1(data).hexdigest() for tag, data in raw.items()},
  'names': [[n.nameID, n.platformID, n.langID, n.toUnicode()] for n in font['name'].names],
  'family': str(font['name'].getName(1, 3, 1, 0x409)),
  'sum': calcChecksum(open(sys.argv[1], 'rb').read()),
}))`;

interface Description {
  names: [id: number, platform: number, language: number, text: string][];
  family: string;
  sum: number;
}

function rename(family: string): Checks[string] {
  return async (path, out) => {
    const expected = { ...python<Description>(DESCRIBE, path), family, sum: 0xb1b0afba };
    for (const name of expected.names) if (name[0] === 1 || name[0] === 16) name[3] = family;
    await resave(Font, path, out, (font) => (font.familyName = family));
    assert.deepEqual(python(DESCRIBE, out), expected);
  };
}

export const fontChecks: Checks = {
  ...identityChecks(Font),

  async 'has the family that fontTools sees'(path) {
    assert.equal((await load(Font, path)).familyName, python<Description>(DESCRIBE, path).family);
  },

  'takes a shorter name': rename('Ab'),
  'takes a longer name': rename('A family with a very much longer name, café'),
};
