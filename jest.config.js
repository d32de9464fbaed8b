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

function project(mode, compiled, testMatch) {
  const tsconfig = {
    target: 'ES2022',
    module: 'commonjs',
    esModuleInterop: true,
    isolatedModules: true,
    ...DECORATOR_MODES[mode],
  };
  return {
    displayName: `${mode}, ${compiled ? 'compiled' : 'interpreted'}`,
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
    setupFiles: compiled ? [] : ['<rootDir>/spec/support/interpreted.ts'],
  };
}

module.exports = {
  testTimeout: 60_000,
  // The default leaves one core idle, which is half of a small machine.
  maxWorkers: '100%',
  // A worker takes longer than the default half second to free its heap. A leak still gets a warning.
  workerGracefulExitTimeout: 20_000,
  projects: [
    project('standard', true, ['<rootDir>/spec/**/*.spec.ts']),
    project('standard', false, MODEL_SUITES),
    project('legacy with metadata', true, MODEL_SUITES),
    project('legacy', false, MODEL_SUITES),
  ],
};
