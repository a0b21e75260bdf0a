import { expect, test } from 'vitest';
import { shortageOf } from './memory-gauge';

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
