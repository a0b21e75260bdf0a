import { describe, expect, test } from 'vitest';
import { analyze } from '../../src/language/analyze';
import { evaluate } from '../../src/symbolic/evaluate';
import { problemFiles } from './problem-files';
import { constraintTimes, intervalsTimes, inUnits, objectiveTimes } from './rewrite';
import { variantsOf } from './variants';

const SOURCE = `nodes 11
time 0 to 1
state x in [-1e20, 2] guess tau
control u
x' = (u + 1) * x
always: 0 <= x - u <= 1
final: x == 1
minimize final(x) + 1`;

test.each([
  [inUnits({ state: 10, control: 0.1 }), 2, 'state x in [-1e20, 10 * (2)] guess 10 * (tau)'],
  [inUnits({ state: 10, control: 0.1 }), 6, 'final: (x / 10) == 1'],
  [constraintTimes(5), 5, 'always: 5 * (0) <= 5 * (x - u) <= 5 * (1)'],
  [objectiveTimes(5), 7, 'minimize 5 * (final(x) + 1)'],
  [intervalsTimes(0.5), 0, 'nodes 6'],
])('a rewrite edits a line in place (%#)', (rewrite, line, text) => {
  expect(rewrite(SOURCE).split('\n')[line]).toBe(text);
});

/** The rates, in the original units, and the constraints' rows at one arbitrary point. */
function fingerprint(source, stateUnit = 1, controlUnit = 1) {
  const { model, diagnostics } = analyze(source);
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  const { states, controls, variables, parameters, constraints, phases, time, graph } = model!;
  const point = new Map([
    [time, 0.3],
    ...parameters.flatMap(({ symbols, value }) => symbols.map((s, i) => [s, value[i]] as const)),
    ...variables.map(({ symbol }) => [symbol, 0.7] as const),
    ...states.map(({ symbol }, i) => [symbol, stateUnit * (1.1 + i / 7)] as const),
    ...controls.map(({ symbol }, i) => [symbol, controlUnit * (0.2 + i / 9)] as const),
  ]);
  const rates = phases[0].dynamics.map(({ rate }) => graph.div(rate, graph.constant(stateUnit)));
  const rows = constraints.filter(({ scope }) => scope.kind !== 'global').flatMap(({ rows }) => rows);
  return evaluate([...rates, ...rows.map(({ left, right }) => graph.sub(left, right))], point);
}

describe.each(problemFiles('core'))('$name', (problem) => {
  test('is the same problem in other units', () => {
    const original = fingerprint(problem.source);
    fingerprint(inUnits({ state: 1e3, control: 1e-3 })(problem.source), 1e3, 1e-3).forEach((value, i) => {
      expect(Math.abs(value - original[i])).toBeLessThanOrEqual(1e-11 * (1 + Math.abs(original[i])));
    });
  });

  test('has variants that differ from it, and are accepted', () => {
    for (const { source } of variantsOf(problem)) {
      expect(source).not.toBe(problem.source);
      expect(analyze(source).model, source).toBeDefined();
    }
  });
});
