// To check one page: npx jest spec/docs/docs -t docs/setup.md
import { brokenLinks, examplesOf, readPages } from './pages';
import { Sandbox } from './sandbox';
import { typeChecker } from './type-check';

const pages = readPages().map((page) => ({ page, examples: examplesOf(page) }));
const typeErrors = typeChecker(pages.flatMap(({ examples }) => examples));

let sandbox: Sandbox;
beforeAll(() => {
  sandbox = new Sandbox();
});
afterAll(() => sandbox?.remove());

for (const { page, examples } of pages) {
  test(`${page.name} has no broken links`, () => {
    expect(brokenLinks(page)).toEqual([]);
  });

  for (const example of examples) {
    test(`${page.name}:${example.line} compiles, and does what it says`, () => {
      expect(typeErrors(example)).toEqual([]);
      sandbox.run(example);
    });
  }
}
