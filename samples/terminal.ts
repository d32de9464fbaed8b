/** Thrown by a program whose arguments make no sense. */
export class UsageError extends Error {}

/** Escapes whatever could move a terminal's cursor or reorder its text. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Prints one line, which may hold text from a file. */
export function print(line: string): void {
  console.log(printable(line));
}

/** Tells of damage that a file has, without making the program fail. */
export function warn(damage: string[]): void {
  for (const each of damage) console.error(printable(`warning: ${each}`));
}

/** Prints an error as one line, and makes the program fail when it ends. */
export function report(error: unknown, prefix = ''): void {
  console.error(printable(`error: ${prefix}${error instanceof Error ? error.message : error}`));
  process.exitCode = 1;
}

/** Runs a program on the command line's arguments. */
export function run(usage: string, main: (args: string[]) => Promise<void>): void {
  const args = process.argv.slice(2);
  if (args[0] === '--help' || args[0] === '-h') return console.log(usage);
  // A reader such as `head` may leave early.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') report(error);
  });
  main(args).catch((error: unknown) => {
    if (!(error instanceof UsageError)) return report(error);
    console.error(usage);
    process.exitCode = 2;
  });
}
