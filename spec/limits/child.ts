// Runs one scenario, and prints its outcome. Usage: child.ts compiled|uncompiled SCENARIO
import { configure } from 'bytetag';
import { SCENARIOS } from './scenarios';

const [mode, name] = process.argv.slice(2);
configure({ compile: mode === 'compiled' });

Promise.resolve()
  .then(SCENARIOS[name])
  .then(
    (result) => console.log(result),
    (error) => console.log(`${error.name} ${error.code}: ${error.reason ?? error.message}`),
  );
