/**
 * The properties that a function's source plainly takes of one argument. It serves only to report
 * a mistake early, and may find none.
 * @internal
 */
export function propertiesUsed(source: string, index: number): string[] {
  const [, parameters, body] = /^(?:function\s*\w*\s*)?\(?([\w\s,]*)(.*)/s.exec(source)!;
  const self = parameters.split(',')[index]?.trim();
  if (self === '' && body[0] === '{') {
    const parts = /^\{([\w\s,:]*)\}/.exec(body)?.[1].split(',') ?? [];
    return parts.map((part) => part.split(':')[0].trim()).filter(Boolean);
  }
  // An inner function may give the name another meaning, and quoted text has none.
  const code = body.replace('=>', '').replace(/(['"])\w*\1/g, '');
  if (!self || /=>|function|arguments|eval|['"`/\\]/.test(code)) return [];
  const uses = code.matchAll(new RegExp(`(?<![\\w$]|[^.]\\.)${self}\\??\\.([\\w$]+)`, 'g'));
  return Array.from(uses, ([, name]) => name);
}
