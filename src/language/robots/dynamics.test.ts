import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fixture, gap, joint, link, MASS, robotFunction, urdf } from '../../../tests/support/robots';
import { topologicalOrder } from '../../symbolic/expr';

const REFERENCE = JSON.parse(fixture('robots.json')).robots;

describe.each(Object.keys(REFERENCE))('%s agrees with Pinocchio', (name) => {
  const truth = REFERENCE[name];
  const n = truth.joints.length;
  const of = (text: string) => robotFunction(text, { 'r.urdf': fixture(truth.file) });
  const point = [...truth.q, ...truth.v, ...truth.tau];
  const accelerating = [...truth.q, ...truth.v, ...truth.acceleration];

  test.each([
    ['forward_dynamics(arm, q, v, u)', 'acceleration'],
    ['inverse_dynamics(arm, q, v, 0)', 'bias'],
    ['inverse_dynamics(arm, q, 0, 0)', 'gravityTorque'],
    ['mass_matrix(arm, q)', 'massMatrix'],
    [`link_position(arm, q, "${truth.link}")`, 'position'],
    [`link_rotation(arm, q, "${truth.link}")`, 'rotation'],
  ])('in %s', (text, key) => expect(gap(of(text).value(point), truth[key].flat())).toBeLessThan(1e-13));

  test('in the derivatives of a position and of the efforts', () => {
    const tip = of(`link_position(arm, q, "${truth.link}")`).slopes(point);
    expect(
      gap(
        tip.flatMap((row) => row.slice(0, n)),
        truth.jacobian.flat(),
      ),
    ).toBeLessThan(1e-13);
    const efforts = of('inverse_dynamics(arm, q, v, u)');
    expect(gap(efforts.value(accelerating), truth.tau)).toBeLessThan(1e-13);
    const byAcceleration = efforts.slopes(accelerating).flatMap((row) => row.slice(2 * n));
    expect(gap(byAcceleration, truth.massMatrix.flat())).toBeLessThan(1e-13);
  });

  test('and the model names its joints', () => {
    const { model } = of('forward_dynamics(arm, q, v, u)');
    const symbols = model.controls.map(({ symbol }) => symbol);
    expect(model.robots).toEqual([
      { file: 'r.urdf', names: truth.joints, positions: symbols.slice(0, n), efforts: symbols.slice(2 * n) },
    ]);
  });
});

const number = fc.noBias(fc.integer({ min: -1000, max: 1000 })).map((k) => (k + 0.5) / 1000);
const triple = fc.tuple(number, number, number).map((values) => values.join(' '));
const randomJoint = fc.record({
  type: fc.constantFrom('revolute', 'continuous', 'prismatic', 'fixed'),
  ...{ parent: fc.nat(), xyz: triple, rpy: triple, axis: triple },
});
/** With branches, and with children written before their parents. */
const randomTree = fc.array(randomJoint, { minLength: 2, maxLength: 5 }).map((joints) => {
  const elements = joints.flatMap(({ type, parent, xyz, rpy, axis }, i) => [
    link(`l${i + 1}`, MASS),
    joint(
      `j${i}`,
      i === 0 ? 'revolute' : type,
      `l${parent % (i + 1)}`,
      `l${i + 1}`,
      `<origin xyz="${xyz}" rpy="${rpy}"/><axis xyz="${axis}"/>`,
    ),
  ]);
  return { count: joints.length, files: { 'r.urdf': urdf(...elements.reverse(), link('l0')) } };
});

test("on random trees the two dynamics undo each other, and obey Lagrange's equations", () => {
  const check = fc.property(
    randomTree,
    fc.array(number, { minLength: 15, maxLength: 15 }),
    ({ count, files }, point) => {
      const round = robotFunction('inverse_dynamics(arm, q, v, forward_dynamics(arm, q, v, u)) - u', files);
      expect(Math.max(...round.value(point).map(Math.abs))).toBeLessThan(1e-11);

      const n = round.elements.length;
      const heights = Array.from({ length: count }, (_, i) => `"l${i + 1}"`).map(
        (name) => `(link_position(arm, q, ${name}) + link_rotation(arm, q, ${name}) @ [0.1, 0.2, 0.3])[2]`,
      );
      const lagrangian = `dot(v, mass_matrix(arm, q) @ v) / 2 - 9.81 * (${heights.join(' + ')})`;
      const [slope, ...momenta] = robotFunction(
        `concat(${lagrangian}, mass_matrix(arm, q) @ v)`,
        files,
      ).slopes(point);
      const rates = point.slice(n, 3 * n);
      const efforts = momenta.map((row, i) => rates.reduce((sum, rate, j) => sum + row[j] * rate, -slope[i]));
      expect(gap(robotFunction('inverse_dynamics(arm, q, v, u)', files).value(point), efforts)).toBeLessThan(
        1e-12,
      );
    },
  );
  fc.assert(check, { seed: 1, numRuns: 10 });
});

test.each(['forward_dynamics', 'inverse_dynamics'])('each joint adds as much to the graph of %s', (name) => {
  const size = (count: number) => {
    const elements = Array.from({ length: count }, (_, i) => [
      link(`l${i + 1}`, MASS),
      joint(`j${i}`, 'continuous', `l${i}`, `l${i + 1}`, '<origin xyz="0.1 0.2 0.3" rpy="0.4 0.5 0.6"/>'),
    ]);
    const files = { 'r.urdf': urdf(link('l0'), ...elements.flat()) };
    return topologicalOrder(robotFunction(`${name}(arm, q, v, u)`, files).elements).length;
  };
  const [few, more, most] = [8, 16, 24].map(size);
  expect(most - more).toBe(more - few);
});

test('gravity may be given', () => {
  const files = { 'r.urdf': fixture('pendulum.urdf') };
  const { q, gravityTorque } = REFERENCE.pendulum;
  const onMoon = robotFunction(
    'inverse_dynamics(arm, q, 0, 0) * 9.81 / 1.62',
    files,
    'robot("r.urdf", [0, 0, -1.62])',
  );
  expect(gap(onMoon.value(q), gravityTorque)).toBeLessThan(1e-14);
});
