const vm = require('node:vm');
const { TestEnvironment } = require('jest-environment-node');

/** A new vm context allows generated code again, whatever Node's flag says. This one does not. */
module.exports = class extends TestEnvironment {
  constructor(...args) {
    const { createContext } = vm;
    vm.createContext = (globals) => createContext(globals, { codeGeneration: { strings: false } });
    try {
      super(...args);
    } finally {
      vm.createContext = createContext;
    }
  }
};
