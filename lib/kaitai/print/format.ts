import { prettier } from '../packages';

export function formatSource(source: string): Promise<string> {
  const { format, plugins } = prettier();
  return format(source, { parser: 'typescript', plugins, singleQuote: true, printWidth: 100 });
}
