import type { Coder, FastRead, FastWrite } from '../codecs/coder';

export const generateReader = (_coder: Coder): FastRead | null => null;
export const generateWriter = (_coder: Coder): FastWrite | null => null;
export const recordsReader = generateReader;
export const recordsWriter = generateWriter;
