/** @internal */
export const HELP = `Usage:
  bytetag decode  MODEL FILE              print a file as JSON
  bytetag encode  MODEL JSON --out FILE   save JSON as a file, atomically
  bytetag explain MODEL FILE              show what every byte means

MODEL is file.ts#Class or file.js#Class. It needs no build step.
A file named - is standard input, or standard output.

Options:
  -a, --all                the file is a run of records, and the JSON is JSON Lines
      --header MODEL       with --all: one value of this model comes first
  -o, --out FILE           write there, not to standard output
      --endian ORDER       big or little, for fields that name none
      --trailing ignore    accept bytes after the value
      --limit NAME=N       change a limit; may be repeated
      --args JSON          what callbacks get as context.args
  -h, --help
  -v, --version

Options of explain:
      --html FILE          write a page with the bytes and the fields side by side
      --max-elements N     elements shown of each array (default: 100; all on a page)
      --max-parts N        size of the tree at which arrays fold (default: 1000000)

N is a whole number, or "all".
Exit status: 0 done, 1 bad data, 2 bad usage. NO_COLOR turns colour off.
`;
