import { describe, expect, test } from 'vitest';
import { analyze } from '../../../src/language/analyze';
import { evaluate } from '../../../src/symbolic/evaluate';
import { brokenPromise, falseClaim } from './audit';
import { named, product } from './formula';
import { randomProblem } from './problem';
import { crossInterval, integral } from './simulate';

/** The witness, as a solver would report it. */
function claimOf({ witness: { intervals }, units, cost }: ReturnType<typeof randomProblem>) {
  const points = [...intervals.map(([first]) => first), intervals.at(-1)!.at(-1)!];
  const columns = Object.entries(units).map(([name, unit]) => [
    name,
    points.map((point) => point[name] * unit),
  ]);
  const nodes = { time: points.map(({ t }) => t), values: Object.fromEntries(columns) };
  return { status: 'optimal' as const, objective: integral(cost, intervals), nodes };
}

test("the audit's integration follows x' = x u under a ramp", () => {
  const system = {
    states: ['x'],
    controls: ['u'],
    hold: 'linear' as const,
    rates: [product(named('x'), named('u'))],
  };
  const points = crossInterval(system, { t: 0, x: 1, u: 0 }, { t: 1, u: 2 });
  expect(points.at(-1)!.x).toBeCloseTo(Math.E, 9);
  expect(integral(system.rates[0], [points])).toBeCloseTo(Math.E - 1, 8);
});

describe.each(Array.from({ length: 25 }, (_, seed) => randomProblem(seed)))('$name', (problem) => {
  test('its text has the dynamics that the audit integrates', () => {
    const { states, controls, phases, time } = analyze(problem.source).model!;
    const point = problem.witness.intervals[2][7];
    const values = [...states, ...controls].map(
      ({ name, symbol }) => [symbol, point[name] * problem.units[name]] as const,
    );
    const rates = evaluate(
      phases[0].dynamics.map(({ rate }) => rate),
      new Map([[time, point.t], ...values]),
    );
    states.forEach(({ name }, i) => {
      expect(rates[i] / problem.units[name]).toBeCloseTo(problem.system.rates[i].value(point), 10);
    });
  });

  test('its witness passes exactly if it is feasible', () => {
    expect(brokenPromise(problem, claimOf(problem)) === '').toBe(problem.feasible);
  });

  test('a node moved by 1e-4, or a wrong objective, is a false claim', () => {
    const claim = claimOf(problem);
    expect(falseClaim(problem, { ...claim, objective: claim.objective + 0.1 })).not.toBe('');
    claim.nodes.values.x0[3] += 1e-4 * problem.units.x0;
    expect(falseClaim(problem, claim)).toMatch(/the dynamics of x0/);
  });
});
