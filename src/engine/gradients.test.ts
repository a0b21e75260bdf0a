import { expect, test } from 'vitest';
import { problemFiles } from '../../tests/support/problem-files';
import { compileText } from '../../tests/support/solve';
import type { Flow } from '../discretize/discretizer';
import { rungeKutta } from '../discretize/runge-kutta';
import { checkGradients, GRADIENT_TOLERANCE } from './gradients';

const PENDULUM = `time 0 to 2
nodes 6
state x guess 1, v
control u
x' = v
v' = u - sin(x)
always: x * v <= 1
minimize integral(u^2)`;

function differing(source: string, spoil?: (flow: Flow) => void) {
  const sound = rungeKutta();
  const createFlow: typeof sound.createFlow = (dynamics) => {
    const flow = Object.assign(sound.createFlow(dynamics), spoil && { blocks: undefined });
    spoil?.(flow);
    return flow;
  };
  return checkGradients(compileText(source).model, { ...sound, createFlow }).filter(
    ({ error }) => error > GRADIENT_TOLERANCE,
  );
}

test.each(problemFiles('extended'))('the derivatives of $name agree', ({ source }) => {
  expect(differing(source)).toEqual([]);
});

test('one wrong entry of a Jacobian is traced to its line and unknown', () => {
  const found = differing(PENDULUM, (flow) => {
    const differentiate = flow.differentiate.bind(flow);
    flow.differentiate = () => differentiate().map((slope, k) => (k === 1 ? 1.001 * slope : slope));
  });
  expect(found.filter(({ line }) => line)).toMatchObject([{ line: 5, subject: "x'", unknown: 'v' }]);
});

test('a missing part of the Hessian is found', () => {
  expect(differing(PENDULUM, (flow) => (flow.addHessian = () => {}))).toMatchObject([
    { subject: 'all second derivatives' },
  ]);
});
