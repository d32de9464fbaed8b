/** @internal What a function's source shows of how it uses one argument. */
export interface Usage {
  /** The properties that it plainly takes. */
  names: string[];
  /** Whether it does nothing else with the argument. */
  complete: boolean;
}

const UNKNOWN: Usage = { names: [], complete: false };

/** @internal Reads a callback's source, which finds the plain cases without running it. */
export function propertiesUsed(source: string, index: number): Usage {
  const [, parameters, body] = /^(?:function\s*\w*\s*)?\(?([\w\s,]*)(.*)/s.exec(source)!;
  const self = parameters.split(',')[index]?.trim();
  if (self === '' && body[0] === '{') {
    const parts = /^\{([\w\s,:]*)\}/.exec(body)?.[1].split(',') ?? [];
    return { ...UNKNOWN, names: parts.map((part) => part.split(':')[0].trim()).filter(Boolean) };
  }
  // An inner function may give the name another meaning, and quoted text has none.
  const code = body.replace('=>', '').replace(/(['"])\w*\1/g, '');
  if (!self || /=>|function|arguments|eval|['"`/\\]/.test(code)) return UNKNOWN;
  const uses = [
    ...code.matchAll(new RegExp(`(?<![\\w$]|[^.]\\.)${self}(?![\\w$])(?:\\??\\.([\\w$]+))?`, 'g')),
  ];
  return {
    names: uses.flatMap(([, name]) => name ?? []),
    complete: /^(\)|=>)/.test(body) && uses.every(([, name]) => name),
  };
}
