import { expect, test } from 'vitest';
import { modelOf } from '../../tests/support/model';
import { Checker } from './checker';

/** The check of x = t (2 - t), whose peak of 1 is at the middle one of five nodes, unless `mesh` moves them. */
function check(constraint: string, mesh = [0, 0.25, 0.5, 0.75, 1]) {
  const model = modelOf(`time 0 to 2\nnodes 5\nstate x\nx' = 2 - 2 * t\n${constraint}`);
  const states = mesh.map((place) => Float64Array.of(4 * place * (1 - place)));
  const phases = [{ mesh: Float64Array.from(mesh), states, controls: mesh.map(() => new Float64Array()) }];
  return new Checker(model).check(
    { variables: new Float64Array(), phases },
    new Float64Array(),
    Float64Array.of(1e-3),
  );
}

test.each([
  ['at time 0.5: x == 0.75', 0],
  ['at time 0.5: x == 1', 0.25],
  ['during [0, 0.2]: x <= 0.36', 0],
  ['during [0, 0.3]: x <= 0.36', 0.15],
  ['during [0.6, 0.7]: x >= 0.85', 0.01],
  ['during [1.8, 5]: x <= 0.3', 0.06],
  ['eventually: x >= 1', 0],
  ['eventually: x >= 1.1', 0.1],
  ['eventually over 3..4: x >= 1', 0.25],
  ['eventually during [0, 0.5]: x >= 1', 0.25],
  ['eventually: x >= 0.9 and t >= 1.5', 0.15],
  ['always: x <= 0.75 until x >= 0.75', 0],
  ['always: x <= 0.75 until x >= 1', 0.25],
  ['always: x <= 2 until x >= 1.5', 0.5],
])('%s is violated by %d', (constraint, violation) => {
  const { passed, findings } = check(constraint);
  expect(Math.max(...findings.map((finding) => finding.violation))).toBeCloseTo(violation, 6);
  expect(passed).toBe(violation === 0);
});

test('a node near the given time does not stand in for it', () => {
  expect(check('at time 0.51: x <= 0.75').reason).toContain('no node at t = 0.51');
  expect(check('at time 0.51: x <= 0.76', [0, 0.255, 0.5, 0.75, 1]).passed).toBe(true);
});
