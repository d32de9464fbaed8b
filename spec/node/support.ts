import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fromHex, toHex } from 'bytetag';

/** Gives each test an empty folder, and fails it if it leaves a descriptor open. */
export function useFolder() {
  const place = {
    folder: '',
    file: '',
    put: (hex) => fs.writeFileSync(place.file, fromHex(hex)),
    hex: () => toHex(fs.readFileSync(place.file)),
  };
  let descriptors;

  // The system hands out the lowest free numbers, so a leak changes them.
  function freeDescriptors() {
    const free = Array.from({ length: 16 }, () => fs.openSync(__filename, 'r'));
    free.forEach((fd) => fs.closeSync(fd));
    return free;
  }

  beforeEach(() => {
    place.folder = fs.mkdtempSync(join(tmpdir(), 'bytetag-'));
    place.file = join(place.folder, 'file');
    descriptors = freeDescriptors();
  });

  afterEach(() => {
    jest.restoreAllMocks();
    fs.rmSync(place.folder, { recursive: true });
    expect(freeDescriptors()).toEqual(descriptors);
  });

  return place;
}

/** Makes one of Node's blocking calls fail as a broken disk would. */
export function breakCall(name) {
  const error = Object.assign(new Error('i/o error'), { code: 'EIO' });
  jest.spyOn(fs, name).mockImplementation(() => {
    throw error;
  });
  return error;
}

export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('expected a failure');
}
