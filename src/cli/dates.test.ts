import { expect, test } from 'vitest';
import { compileText, conic } from '../../tests/support/solve';
import { parseDate } from '../model/dates';
import { parseAssignments } from './assignments';
import { summarize } from './summary';
import { parseVariations } from './variations';

const problem = compileText(`param start = date("2026-11-01") unit day
variable end in [start + 36 h, start + 9 day]
time start to end
state x
x' = 1
minimize (end - date("2026-11-01")) / 1 day`);

test('a date on the command line needs no quotes, and is not a subtraction', () => {
  const [first, last] = ['2026-10-20', '2026-10-22T12:00'].map((text) =>
    expect.closeTo(parseDate(text) / 86400, 8),
  );
  for (const text of ['2026-10-20', 'date("2026-10-20")'])
    expect(parseAssignments([`start=${text}`], problem.model)).toEqual({ start: first });
  expect(parseVariations(['start=[2026-10-20, 2026-10-22T12:00]'], problem.model)).toEqual({
    start: { values: [first, last] },
  });
});

test('the summary writes dates, and sensitivities by the day', async () => {
  const summary = summarize(await problem.solve({ conic }));
  expect(summary).toMatch(/end +2026-11-02 12:00:00 UTC/);
  expect(summary).toMatch(/start +1 per day/);
});
