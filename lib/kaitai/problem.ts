/** A line of a description. */
export interface Place {
  file: string;
  line: number;
}

/** What is wrong with a description, and where. */
export class DescriptionError extends Error {
  constructor(at: Place, cause: string) {
    super(located(at, cause));
  }
}

export function located({ file, line }: Place, cause: string): string {
  return `${file}:${line}: ${cause}`;
}

export function fail(at: Place, cause: string): never {
  throw new DescriptionError(at, cause);
}

/** Text from a description, for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
}

export function badExpression(at: Place, source: string, cause: string): never {
  fail(at, `bad expression ${quote(source.trim())}: ${cause}`);
}

export function argumentCount(count: number): string {
  return `${count} argument${count === 1 ? '' : 's'}`;
}
