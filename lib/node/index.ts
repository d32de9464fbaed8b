import { provideCodePages } from '../io/encodings';
import { findCodePage } from './code-pages/index';

provideCodePages(findCodePage);

export { deflate, gzip, zlib } from './compression';
export { type BinaryFileReader, openReader } from './file-reader';
export { load, loadAll, loadAllSync, loadSync } from './load';
export { createWriter, type RecordWriter, type RecordWriterOptions } from './record-writer';
export { type Progress, records, type RecordsOptions } from './records';
export { save, saveAll, saveAllSync, saveSync } from './save';
