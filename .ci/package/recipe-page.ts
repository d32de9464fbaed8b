import { readPage } from '../../spec/docs/pages';
import { blocksOf, firstExample } from './tools';

/** One section under "Recipes" in docs/setup.md. */
export interface Recipe {
  name: string;
  /** The blocks that start with their file's name in a comment, and the files that the page assumes. */
  files: Record<string, string>;
  /** What `npm install` names. */
  packages: string[];
  /** The other lines of its shell blocks. */
  commands: string;
  /** What follows `// prints` in a block, or else the last word of the examples. */
  prints: string;
}

const FILE_NAME = /^(?:\/\/|<!--) ([\w./]+\.\w+)(?: -->)?\n/;
const INSTALL = /^npm install --save-dev (.*)\n/gm;
const PASSED = 'Every claim holds.';

/** The README's model and the page's own check, as one file, since tools differ on imports. */
function selfCheckingProgram(): string {
  const examples = ['README.md', 'docs/setup.md#check-your-setup'].map(firstExample);
  const names = new Set<string>();
  const bodies = examples.map(({ 'main.ts': source }) =>
    source
      .replace(/^import \* as claims.*?;/, '')
      .replace(/import {([^}]*)} from 'bytetag';/, (_, list: string) => {
        for (const [name] of list.matchAll(/\w+/g)) names.add(name);
        return '';
      }),
  );
  return `import { ${[...names].join(', ')} } from 'bytetag';
    ${examples[0]['claims.ts']}
    const claims$ = { equals, throws, wereReached };
    ${bodies.join('\n')}
    console.log('${PASSED}');`;
}

function filesOf(text: string): Record<string, string> {
  const named = blocksOf(text).map(({ body }) => [FILE_NAME.exec(body)?.[1], body]);
  return Object.fromEntries(named.filter(([name]) => name));
}

export function readRecipes(): Recipe[] {
  const [top, rest] = readPage('docs/setup.md').text.split('\n## Recipes\n');
  const assumed = {
    ...filesOf(top),
    'src/main.ts': selfCheckingProgram(),
    'src/main.test.ts': `import { test } from 'vitest'; test('main', () => import('./main.js'));`,
    'index.html': '<script type="module" src="/src/main.ts"></script>',
  };
  const sections = rest.split('\n## ')[0].split('\n### ').slice(1);
  return sections.map((text) => {
    const scripts = blocksOf(text).filter(({ language }) => language === 'sh');
    const script = scripts.map(({ body }) => body).join('');
    const files: Record<string, string> = { ...assumed, ...filesOf(text) };
    if (!script.includes('vitest')) delete files['src/main.test.ts'];
    return {
      name: text.slice(0, text.indexOf('\n')),
      files,
      packages: [...script.matchAll(INSTALL)].flatMap(([, list]) =>
        list.replace(/@\d+/g, '').split(' '),
      ),
      commands: script.replace(INSTALL, ''),
      prints: /\/\/ prints (.*)/.exec(text)?.[1] ?? PASSED,
    };
  });
}
