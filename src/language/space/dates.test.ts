import { expect, test } from 'vitest';
import { conic } from '../../../tests/support/solve';
import { Problem } from '../../engine/problem';
import { BASE, messageAt, modelOf } from '../tests/support';

const NOVEMBER = 'date("2026-11-01", "TDB")';
const SECONDS = 846763200;
const MOTION = "state x\ncontrol u\nx' = u\n";

test('a span in dates counts from J2000, and what is a date is marked as one', async () => {
  const model = modelOf(`param start = ${NOVEMBER}
    variable end in [start + 10, start + 100]
    time start to end
    let length = end - start, halfway = start + length / 2, now = t
    ${MOTION}minimize end - start + integral(u^2)`);
  const { epoch, units, variables } = await new Problem(model).solve({ conic });
  expect(epoch).toBe(0);
  expect(variables.end).toBeCloseTo(SECONDS + 10, 3);
  expect(
    Object.keys(units!)
      .filter((name) => units![name].date)
      .sort(),
  ).toEqual(['end', 'halfway', 'now', 'start']);
});

test('`epoch` dates a span that starts at 0, and may be an unknown', async () => {
  const model = modelOf(`variable launch in [${NOVEMBER}, ${NOVEMBER} + 1 day] unit day
    epoch launch\n${BASE}maximize (launch - ${NOVEMBER}) / 1 day - integral(u^2)`);
  const { epoch, units } = await new Problem(model).solve({ conic });
  expect(epoch).toBeCloseTo(SECONDS + 86400, 1);
  expect(units!.launch).toMatchObject({ date: true, unit: { name: 'day' } });
});

test.each([
  [`${BASE}let a = «2026-11-01» + 5`, 'write `date("2026-11-01")`'],
  [`${BASE}epoch ${NOVEMBER}\nlet a = «body_position("mars", t)»`, 'add the epoch'],
])('%s gets a warning', (text, why) => expect(messageAt(text, 'warning')).toContain(why));

test('a problem with no date has no epoch, and may use the new words as names', () => {
  expect(modelOf(`${BASE}const date = 2\nstate epoch\nepoch' = date`).epoch).toBeUndefined();
});

test.each([
  [`${BASE}const a = «date("2026-02-30")»`, 'run from 1 to 28'],
  [`${BASE}const a = «date("2026-02-03", "GPS")»`, 'the choices are UTC, TT, TDB'],
  [`${MOTION}time ${NOVEMBER} to ${NOVEMBER} + 5\n«epoch ${NOVEMBER}»`, 'remove `epoch`'],
  [`${BASE}epoch «"2026-11-01"»`, 'write `date("2026-11-01")`'],
  [`${BASE}epoch «x»`, 'cannot depend on the state'],
  [`${BASE}epoch «3 km»`, 'units do not match'],
])('%s is refused', (text, why) => expect(messageAt(text)).toContain(why));
