const { USAGE, parseOptions } = require('./harness/options');
const { prepare } = require('./harness/prepare');
const { runScenarios } = require('./harness/scenarios');
const { describe } = require('./report/format');
const { tables } = require('./report/tables');
const { targets } = require('./report/targets');

/** A missed target is only reported. A wrong result or a crash fails the run. */
function main(args) {
  let options;
  try {
    options = parseOptions(args);
    if (options.help) {
      console.log(USAGE);
      return 0;
    }
    prepare(options);
  } catch (error) {
    console.error(error.message);
    return 2;
  }
  const rows = runScenarios(options);
  const failures = rows
    .filter(({ error }) => error)
    .map((row) => `- ${describe(row)}: ${row.error}`);
  const sections = [...tables(rows, options), ...targets(rows)];
  if (failures.length > 0) sections.push(`## Failures\n\n${failures.join('\n')}`);
  console.log(sections.join('\n\n'));
  return failures.length > 0 ? 1 : 0;
}

process.exitCode = main(process.argv.slice(2));
