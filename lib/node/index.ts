import '../api/wiring';
import { provideCodePages } from '../io/encodings';
import { findCodePage } from './code-pages';

provideCodePages(findCodePage);

export { gzip, zlib } from './compression';
export { load, loadAll, loadAllSync, loadSync } from './load';
export { save, saveAll, saveAllSync, saveSync } from './save';
