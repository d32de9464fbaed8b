import type { TextEncoding } from './encodings';

/** How text is stored. */
export interface TextOptions {
  /** A name such as `'latin1'` or `'utf-16le'`, or an encoding of your own. Default: UTF-8. */
  encoding?: string | TextEncoding;
  /** What ends the text: a code unit, some text, or `false` for nothing. Default: NUL. */
  terminator?: number | string | false;
  /** What fills a field after the text, and is trimmed on read: a code unit or one character. */
  pad?: number | string;
  /** Whether invalid bytes are an error (the default) or become U+FFFD. */
  invalid?: 'error' | 'replace';
}
