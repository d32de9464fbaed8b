import { examplesIn, isExample, publicFunctions } from './comments';
import { Sandbox } from './sandbox';
import { typeChecker } from './type-check';

const functions = publicFunctions();
const examples = examplesIn(functions);
const typeErrors = typeChecker(examples);

let sandbox: Sandbox;
beforeAll(() => {
  sandbox = new Sandbox();
});
afterAll(() => sandbox?.remove());

test('every public function has an example', () => {
  const without = functions.filter(({ tags }) => !tags.some(isExample));
  expect(without.map(({ name }) => name)).toEqual([]);
  expect(functions.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['decode', 'U8', 'array', 'load', 'binn']),
  );
});

test('no decorator in a comment is taken for a tag; put its line in backticks', () => {
  const broken = functions.filter(({ tags }) =>
    tags.some(({ tagName }) => /^[A-Z]/.test(tagName.text)),
  );
  expect(broken.map(({ name }) => name)).toEqual([]);
});

for (const example of examples) {
  test(`the examples in ${example.page} compile, and do what they say`, () => {
    expect(typeErrors(example)).toEqual([]);
    sandbox.run(example);
  });
}
