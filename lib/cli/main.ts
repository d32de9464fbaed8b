#!/usr/bin/env node
import { run } from './run';

void run(process.argv.slice(2), process).then((status) => {
  // All output has been flushed. A timer that a model's module left must not hold the exit up.
  process.exit(status);
});
