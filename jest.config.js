const DECORATOR_MODES = {
  standard: {},
  legacy: { experimentalDecorators: true, useDefineForClassFields: false },
  'legacy with metadata': { experimentalDecorators: true, emitDecoratorMetadata: true },
};

/** Suites that declare models. They must pass however the models are built and run. */
const MODEL_SUITES = [
  '<rootDir>/spec/{api,codecs,compatibility,decorators,explain,json,schema,streams}/**/*.spec.ts',
];

// Anchored, or a checkout below /var/lib would build every spec in the library's decorator mode.
const LIBRARY = `^${__dirname.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')}[\\\\/]lib[\\\\/].*\\.ts$`;

/** `way` is 'compiled', or the file in spec/support/ that turns generated code off. */
function project(mode, way, testMatch) {
  const tsconfig = {
    target: 'ES2022',
    module: 'commonjs',
    esModuleInterop: true,
    isolatedModules: true,
    ...DECORATOR_MODES[mode],
  };
  return {
    displayName: `${mode}, ${way}`,
    testMatch,
    // The library itself holds no decorators, so every project shares one build of it.
    transform: {
      [LIBRARY]: ['ts-jest', { tsconfig: '<rootDir>/tsconfig.json', diagnostics: false }],
      '\\.ts$': ['ts-jest', { tsconfig, diagnostics: false }],
    },
    moduleNameMapper: {
      '^bytetag$': '<rootDir>/lib/index.ts',
      '^bytetag/(.*)$': '<rootDir>/lib/$1/index.ts',
    },
    modulePathIgnorePatterns: ['<rootDir>/dist/', '<rootDir>/bench/'],
    setupFiles: way === 'compiled' ? [] : [`<rootDir>/spec/support/${way}.ts`],
  };
}

module.exports = {
  testTimeout: 60_000,
  // The default leaves one core idle, which is half of a small machine.
  maxWorkers: '100%',
  // A worker takes longer than the default half second to free its heap. A leak still gets a warning.
  workerGracefulExitTimeout: 20_000,
  projects: [
    project('standard', 'compiled', ['<rootDir>/spec/**/*.spec.ts']),
    project('standard', 'interpreted', MODEL_SUITES),
    project('legacy with metadata', 'compiled', MODEL_SUITES),
    project('legacy', 'coders-only', MODEL_SUITES),
  ],
};
