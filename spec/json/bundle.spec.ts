import { buildSync } from 'esbuild';
import { resolve } from 'node:path';
import { runInNewContext } from 'node:vm';

/** Bundles a legacy model for browsers, and runs it with none of Node's globals. */
function runBundled(decoratorsFrom) {
  const contents = `
    import { Bytes, Length, U8 } from './lib';
    import { toPlain } from './lib/json';
    import { Exclude } from '${decoratorsFrom}';
    class Key { @U8 id = 1; @Length(1) @Bytes data = Uint8Array.of(255); @Exclude() @U8 pin = 2; }
    report(JSON.stringify(toPlain(new Key())));
  `;
  const { outputFiles } = buildSync({
    stdin: { contents, loader: 'ts', resolveDir: resolve(__dirname, '../..') },
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
    bundle: true,
    platform: 'browser',
    write: false,
  });
  let result;
  const report = (text) => (result = text);
  runInNewContext(outputFiles[0].text, { report, TextDecoder, TextEncoder });
  return result;
}

test('it runs in a bundle for browsers', () => {
  expect(runBundled('./lib/json')).toBe('{"id":1,"data":"ff"}');
});

test('rules that went to another build of class-transformer are not silently ignored', () => {
  expect(() => runBundled('class-transformer')).toThrow("from 'bytetag/json'");
});
