import { decode } from 'bytetag';
import type { Counts } from './checks';
import { checkComputed } from './computed';
import { INPUTS } from './inputs';
import { checkLayout } from './layouts';
import { checkModel } from './models';
import { checkMutants } from './mutants';
import { checkNamedBytes } from './named-bytes';
import { checkDirectories, checkOrigins } from './origins';
import { checkOverlaps } from './overlaps';
import { FEATURES } from './plan';
import { checkTangle } from './tangles';

// A failure prints its model and its seed. `npm run fuzz -- --seed S --cases 1` repeats it.

const { stackTraceLimit } = Error;
beforeAll(() => void (Error.stackTraceLimit = 0));
afterAll(() => void (Error.stackTraceLimit = stackTraceLimit));

/** The least number of times that each thing must have happened, for the run to mean something. */
const LEAST = {
  models: 350,
  'values: read back': 1500,
  'values beyond doubt': 150,
  'bad leaves found by their path': 300,
  'wrong values: refused': 1000,
  'wrong values: read back': 200,
  'edited values: read back': 400,
  'own bytes saved unchanged': 1000,
  'mutated bytes saved unchanged': 1000,
  'hidden bytes saved unchanged': 150,
  'stale fields derived': 150,
  'trips through JSON': 1000,
  'BinaryWriter: done': 500,
  'a clone: done': 500,
  explanations: 500,
  'fixed sizes': 1000,
  'decode: refused': 2000,
  'streams: done': 300,
  'streams: refused': 80,
  resynchronisations: 200,
  ...Object.fromEntries(FEATURES.map((feature) => [`models with ${feature}`, 1])),
};

test('random models keep every promise, compiled and not', async () => {
  const counts: Counts = {};
  for (let seed = 0; seed < 400; seed++) await checkModel(seed, counts);
  expect(Object.keys(LEAST).filter((what) => !(counts[what] >= LEAST[what]))).toEqual([]);
});

test('files with random gaps, orders and sharing survive edits, JSON and cloning', () => {
  const counts: Counts = {};
  for (let seed = 0; seed < 800; seed++) checkLayout(seed, counts);
  expect(counts['layouts saved unchanged']).toBe(800);
  expect(counts['edited layouts: read back']).toBeGreaterThan(600);
});

test('classes with origins and windows of their own survive one edit after another', () => {
  const counts: Counts = {};
  for (let seed = 0; seed < 400; seed++) checkOrigins(seed, counts);
  expect(counts['origins: read back']).toBeGreaterThan(1200);
});

test('so do those whose offsets lie in headers and trailers, or are computed', () => {
  const counts: Counts = {};
  for (let seed = 0; seed < 200; seed++) checkDirectories(seed, counts);
  expect(counts['origins: read back']).toBeGreaterThan(600);
});

test('an origin that moves within its window does not make the window around it shift', () => {
  const counts: Counts = {};
  checkOrigins(2055, counts);
  expect(counts['origins: read back']).toBe(5);
});

test('offsets that name a byte follow it through random edits, or refuse its removal', () => {
  const counts: Counts = {};
  for (let seed = 0; seed < 300; seed++) checkNamedBytes(seed, counts);
  expect(counts['named bytes: followed']).toBeGreaterThan(100);
  expect(counts['named bytes: removal refused']).toBeGreaterThan(10);
});

test('a clone lists the anchors that its lazy targets hold', () => {
  const counts: Counts = {};
  for (const seed of [86000190, 86001009]) checkNamedBytes(seed, counts);
  expect(counts['named bytes: removal refused']).toBeGreaterThan(0);
});

test('fields that follow from each other agree when they are read back', () => {
  const counts: Counts = {};
  for (let seed = 0; seed < 500; seed++) checkComputed(seed, counts);
  expect(counts['computed fields: agree']).toBeGreaterThan(1800);
});

test('numbers that play several parts are refused by both paths, or read back', () => {
  const counts: Counts = {};
  for (let seed = 0; seed < 500; seed++) checkTangle(seed, counts);
  expect(counts['tangles: read back']).toBeGreaterThan(1500);
  expect(counts['tangles: refused']).toBeGreaterThan(300);
});

test('targets that overlap anything are saved unchanged, and after an edit refused or read back', () => {
  const counts: Counts = {};
  for (let seed = 0; seed < 600; seed++) checkOverlaps(seed, counts);
  expect(counts['edited overlaps: read back']).toBeGreaterThan(4000);
  expect(counts['edited overlaps: refused']).toBeGreaterThan(800);
});

test('a value that is searched for stays behind its origin, and outer targets do not change the padding behind it', () => {
  const counts: Counts = {};
  for (const seed of [6144, 6954, 11018]) checkOverlaps(seed, counts);
  expect(counts['edited overlaps: refused']).toBeGreaterThan(0);
});

test.each(INPUTS)('mutants of $name are read and saved, or refused', async (input) => {
  expect(decode(input.type, input.bytes)).toBeDefined();
  const counts: Counts = {};
  for (let seed = 0; seed < 6; seed++) await checkMutants(input, seed, counts);
  expect(counts['decode: done']).toBeGreaterThan(0);
  expect(counts['decode: refused']).toBeGreaterThan(0);
});
