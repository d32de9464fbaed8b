// The model suites with default settings, where `new Function` fails: the automatic fallback.
const { join } = require('node:path');
const { projects, testTimeout } = require('../../jest.config');

module.exports = {
  ...projects.find(({ displayName }) => displayName === 'standard, interpreted'),
  displayName: 'no eval',
  rootDir: join(__dirname, '..', '..'),
  testTimeout,
  testEnvironment: join(__dirname, 'environment.js'),
  setupFiles: [join(__dirname, 'proof.js')],
};
