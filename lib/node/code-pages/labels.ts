/**
 * The other names of an encoding, where iconv-lite lacks a label of the Encoding Standard, or would
 * bypass a correction. All are in lower case, with only their letters and digits.
 */
const LABELS = {
  utf8: 'unicode20utf8 xunicode20utf8',
  utf16be: 'unicodefffe',
  utf16le: 'csunicode iso10646ucs2 unicode unicodefeff',
  big5: 'cnbig5 csbig5 xxbig5',
  cp950: '950 ms950 windows950',
  eucjp: 'cseucpkdfmtjapanese xeucjp',
  gb18030: 'chinese',
  iso2022jp: 'csiso2022jp',
  iso88596: 'csiso88596e csiso88596i iso88596e iso88596i',
  iso88597: 'suneugreek',
  iso88598: 'csiso88598e csiso88598i logical visual',
  iso885915: 'csisolatin9',
  koi8r: 'koi koi8',
  macintosh: 'csmacintosh mac xmacroman',
  shiftjis: '932 cp932 csshiftjis ms31j ms932 mskanji sjis windows31j windows932 xsjis',
  windows874: 'dos874',
  xmaccyrillic: 'xmacukrainian',
};

const KEYS = new Map(
  Object.entries(LABELS).flatMap(([key, labels]) => labels.split(' ').map((label) => [label, key])),
);

/** @internal The name under which an encoding is looked up. */
export function keyOf(name: string): string {
  const plain = name.toLowerCase().replace(/:\d{4}$|[^0-9a-z]/g, '');
  return KEYS.get(plain) ?? plain.replace(/^x(?=cp125\d$)/, '');
}
