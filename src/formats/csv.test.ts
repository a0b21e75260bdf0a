import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Series } from '../result/result';
import { resultToCsv } from './csv';

const empty: Series = { time: [], values: { x: [] } };
const csv = (nodes: Series) => resultToCsv({ nodes, trajectory: empty }, 'nodes');

test('one column for each component, in row-major order', () => {
  const values = {
    m: [1, 2],
    r: [
      [3, 4],
      [5, 6],
    ],
    A: [
      [[7], [8]],
      [[9], [-10]],
    ],
  };
  expect(csv({ time: [0, 0.5], values })).toBe(
    'time,m,r[0],r[1],"A[0,0]","A[1,0]"\n0,1,3,4,7,8\n0.5,2,5,6,9,-10\n',
  );
});

test('an empty series is a header alone', () => {
  expect(resultToCsv({ nodes: { time: [0], values: {} }, trajectory: empty }, 'trajectory')).toBe('time\n');
});

test('names stay text', () => {
  const values = { '-x': [1], '=A1': [1], ' @b': [1], '+max(a, "b")': [1], 'a - b': [1] };
  expect(csv({ time: [0], values }).split('\n')[0]).toBe(`time,'-x,'=A1,' @b,"'+max(a, ""b"")",a - b`);
});

test('numbers that are not finite are spelt as numerical tools read them', () => {
  expect(csv({ time: [0], values: { x: [[NaN, Infinity, -Infinity]] } })).toContain('\n0,NaN,Inf,-Inf\n');
});

test('every finite number reads back exactly', () => {
  const readsBack = (x: number) => Number(csv({ time: [x], values: {} }).split('\n')[1]) === x;
  fc.assert(fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), readsBack), { seed: 1 });
});
