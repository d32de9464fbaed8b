import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The rooms of the core. Each may import those before it. */
const CORE = ['io', 'compile', 'codecs', 'schema', 'by-hand', 'decorators', 'api'];

/** Each room of `lib/`, and the other rooms that it may import. */
const ROOMS = {
  ...Object.fromEntries(CORE.map((room, i) => [room, CORE.slice(0, i)])),
  bits: CORE,
  explain: CORE,
  json: CORE,
  streams: CORE,
  node: [...CORE, 'streams'],
  kaitai: ['node'],
  cli: [...CORE, 'explain', 'json', 'kaitai', 'node', 'streams'],
  formats: [],
};
const NODE_ROOMS = ['node', 'kaitai', 'cli'];

function importRules(room, allowed) {
  const forbidden = Object.keys(ROOMS).filter((other) => ![room, ...allowed].includes(other));
  const patterns = [
    {
      regex: `^(\\.\\./)+(${forbidden.join('|')})(/|$)`,
      message: `lib/${room} may import only: ${allowed.join(', ') || 'itself'}.`,
    },
  ];
  if (room !== 'formats') {
    patterns.push({
      regex: '^(bytetag|(\\.\\./)+index$|\\.\\.$)',
      message: 'Import from the room, not from the entry point.',
    });
  }
  if (!NODE_ROOMS.includes(room)) {
    patterns.push({ regex: '^node:', message: `lib/${room} must run in browsers.` });
  }
  return {
    files: [`lib/${room}/**/*.ts`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

export default tseslint.config(
  { ignores: ['**/dist/', '**/node_modules/', 'coverage/', 'bench/build/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  // On hot paths, `apply` is several times faster than a spread.
  { rules: { 'prefer-spread': 'off' } },
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] } },
  { files: ['**/*.{js,cjs}'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['lib/**/*.ts', 'samples/**/*.ts'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  Object.entries(ROOMS).map(([room, allowed]) => importRules(room, allowed)),
  {
    files: ['samples/**/*.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: '/lib(/|$)', message: "Samples import from 'bytetag'." }] },
      ],
    },
  },
);
