import { expect, test } from 'vitest';
import { foreseenShortage, shortageOf } from './memory-gauge';

const GB = 2 ** 30;
const ROOMY = {
  heap: GB,
  heapLimit: 4 * GB,
  resident: 2 * GB,
  residentLimit: 16 * GB,
  free: 8 * GB,
  addressSpace: 3 * GB,
  addressSpaceLimit: Infinity,
};

test('a process with room has no shortage', () => {
  expect(shortageOf(ROOMY)).toBeUndefined();
});

test.each([
  [{ heapLimit: 1.1 * GB }, /heap of 1,126 MB/],
  [{ residentLimit: 2.1 * GB }, /2,048 MB of the 2,150 MB/],
  [{ free: 0.1 * GB }, /no more free/],
  [{ addressSpaceLimit: 3.1 * GB }, /ulimit -v/],
])('%o is named', (change, cause) => {
  expect(shortageOf({ ...ROOMY, ...change })).toMatch(cause);
});

test('work that is larger than the limits is refused before it starts', () => {
  expect(foreseenShortage(ROOMY, 3 * GB)).toBeUndefined();
  expect(foreseenShortage(ROOMY, 5 * GB)).toMatch(/about 5,120 MB, and Node allows 4,096 MB/);
  expect(foreseenShortage({ ...ROOMY, residentLimit: 2 * GB }, 3 * GB)).toMatch(/job has 2,048 MB/);
});
