import { expect, test } from 'vitest';
import { readExpectation, shortfall } from './expectation';

const judge = (header, outcome) =>
  shortfall(
    { status: 'optimal', objective: 0, blame: [], ...outcome },
    readExpectation(`${header}\nnodes 5`),
  );

test('an optimum is met relatively, by any accepted value, with the status optimal', () => {
  const header = '# optimum: -200\n# also: 5\n# tolerance: 1e-3';
  expect(judge(header, { objective: -200.19 })).toBe('');
  expect(judge(header, { objective: 5.004 })).toBe('');
  for (const objective of [-200.21, 200, NaN]) expect(judge(header, { objective })).toMatch(/^off by/);
  expect(judge(header, { objective: 5, status: 'feasible' })).toBe('feasible, not optimal');
});

test('a ceiling is met from below', () => {
  expect(judge('# at most: 1.7', { objective: 1.6 })).toBe('');
  for (const objective of [1.71, NaN]) expect(judge('# at most: 1.7', { objective })).toBe('above 1.7');
});

test('a status needs every blamed line, and the line of its fault', () => {
  const header = '# status: infeasible\n# blames: 4\n# blames: 7';
  expect(judge(header, { status: 'infeasible', blame: [2, 4, 7] })).toBe('');
  expect(judge(header, { status: 'infeasible', blame: [4] })).toMatch(/^blames/);
  expect(judge('# status: failed\n# fault at: 3', { status: 'failed', fault: { line: 3 } })).toBe('');
  expect(judge('# status: failed\n# fault at: 3', { status: 'failed' })).toMatch(/line 3/);
});

test('a header that promises nothing is an error', () => {
  expect(() => readExpectation('# optimum: 1\nnodes 5\n# tolerance: 1')).toThrow(/does not say/);
  expect(() => readExpectation('# at most: few')).toThrow(/not a number/);
});
