function figure(value) {
  return value.toFixed(value < 10 ? 2 : value < 100 ? 1 : 0);
}

/** A Markdown table, padded so that it also reads well in a terminal. */
function table(header, rows) {
  const widths = header.map((_, column) =>
    Math.max(3, ...[header, ...rows].map((row) => row[column].length)),
  );
  const line = (cells) => `| ${cells.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`;
  return [header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}

/** The rows that have all of these properties. */
function select(rows, wanted) {
  return rows.filter((row) => Object.entries(wanted).every(([key, value]) => row[key] === value));
}

function describe({ name, workload, direction, scenario }) {
  return `${[name, workload, direction].filter(Boolean).join(' ')} (${scenario})`;
}

module.exports = { describe, figure, select, table };
