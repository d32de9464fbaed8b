import ts from 'typescript';
import type { Example } from './pages';

const CLAIM = /^\/\/ (=>|throws:) (.*)$/;

function containsAwait(node: ts.Node): boolean {
  if (ts.isFunctionLike(node)) return false;
  return ts.isAwaitExpression(node) || !!ts.forEachChild(node, containsAwait);
}

function isExpression(text: string): boolean {
  return !ts.transpileModule(`(${text}\n);`, { reportDiagnostics: true }).diagnostics?.length;
}

/** A value may go on in the comment lines below, until it is whole. */
function valueOf(first: string, below: string): string | undefined {
  const more = /^(\n[ \t]*\/\/.*)*/.exec(below)![0].split(/\n[ \t]*\/\//);
  let value = first;
  for (const line of more) {
    value += line;
    if (isExpression(value)) return value;
  }
  return undefined;
}

/**
 * Turns an example's claims into calls of `claims.ts`, which it imports from `claimsModule`.
 * Every line keeps its number.
 */
export function instrument({ page, source }: Example, claimsModule: string): string {
  const file = ts.createSourceFile('example.ts', source, ts.ScriptTarget.Latest, true);
  const placeOf = (position: number) =>
    `${page}:${file.getLineAndCharacterOfPosition(position).line + 1}`;
  const edits: { at: number; text: string }[] = [];
  const claimed = new Map<number, string>();

  function rewrite(statement: ts.ExpressionStatement | ts.VariableStatement) {
    const [comment] =
      ts.getTrailingCommentRanges(source, statement.end) ??
      ts.getLeadingCommentRanges(source, statement.end) ??
      [];
    const claim = comment && CLAIM.exec(source.slice(comment.pos, comment.end));
    if (!claim) return;
    const place = JSON.stringify(placeOf(comment.pos));
    const insert = (at: number, text: string) => edits.push({ at, text });
    const expected = claim[1] === '=>' && valueOf(claim[2], source.slice(comment.end));
    if (expected === undefined) {
      throw new Error(`${placeOf(comment.pos)}: what follows => is not an expression`);
    }
    // A remark after the value would swallow the rest of the call.
    const value = expected && withoutRemark(expected);
    if (ts.isVariableStatement(statement)) {
      const { name } = statement.declarationList.declarations[0];
      if (!value || !ts.isIdentifier(name)) return;
      insert(statement.end, ` claims$.equals(${place}, ${name.text}, ${value});`);
    } else {
      const { expression } = statement;
      const text = JSON.stringify(claim[2].trim());
      const opening = value
        ? `claims$.equals(${place}, (`
        : containsAwait(expression)
          ? `await claims$.rejects(${place}, ${text}, async () => (`
          : `claims$.throws(${place}, ${text}, () => (`;
      insert(expression.getStart(), opening);
      insert(expression.end, value ? `), ${value})` : '))');
    }
    claimed.set(comment.end, placeOf(comment.pos));
  }

  (function visit(node: ts.Node) {
    if (ts.isExpressionStatement(node) || ts.isVariableStatement(node)) rewrite(node);
    ts.forEachChild(node, visit);
  })(file);

  for (const { index, 0: comment } of source.matchAll(/\/\/ ?(=>|throws:).*/g)) {
    if (claimed.has(index + comment.length)) continue;
    throw new Error(`${placeOf(index)}: this claim follows no expression, so nothing checks it`);
  }
  const code = edits
    .sort((a, b) => b.at - a.at)
    .reduce((text, edit) => text.slice(0, edit.at) + edit.text + text.slice(edit.at), source);
  const places = JSON.stringify([...claimed.values()]);
  return `import * as claims$ from '${claimsModule}';${code}\nclaims$.wereReached(${places});\n`;
}

function withoutRemark(value: string): string {
  const file = ts.createSourceFile('value.ts', `(${value}\n);`, ts.ScriptTarget.Latest);
  const { expression } = file.statements[0] as ts.ExpressionStatement;
  return (expression as ts.ParenthesizedExpression).expression.getText(file);
}
