import { expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/model';
import { Program } from '../../../discretize/program';
import { eliminationOrder } from './elimination-order';

/** The components, in the order of their unknowns' elimination. */
function components(source: string): number[] {
  const program = new Program(modelOf(source));
  return Array.from(eliminationOrder(program), (index) => program.layout.component[index]);
}

const FLEET = 'variable tf\ntime 0 to tf\nnodes 3\nstate x[40]\ncontrol u[40]\n';

test('separate systems go one after another, and their shared variable last', () => {
  const order = components(`${FLEET}x' = u - x`);
  expect(order.slice(0, 8)).toEqual([0, 40, 0, 40, 0, 40, 1, 41]);
  expect(order.at(-1)).toBe(80);
});

test('systems that constraints link in a chain go along it', () => {
  const links = Array.from({ length: 39 }, (_, k) => `always: x[${(7 * k) % 40}] <= x[${(7 * k + 7) % 40}]`);
  const states = [...new Set(components(`${FLEET}x' = u - x\n${links.join('\n')}`))].filter((c) => c < 40);
  expect(new Set(states.slice(1).map((c, k) => (c - states[k] + 40) % 40)).size).toBe(1);
  expect([7, 33]).toContain((states[1] - states[0] + 40) % 40);
});

test('coupled states go node by node', () => {
  expect(components(`${FLEET}x' = u - sum(x)`).slice(0, 81)).toEqual([...Array(80).keys(), 0]);
});

test("a phase's end time follows the next phase", () => {
  const phases = Array.from({ length: 40 }, (_, k) => `phase p${k} {\ntime T[${k}] to T[${k + 1}]\n}`);
  const order = components(`variable T[41]\nstate x\nx' = x\nnodes 2\n${phases.join('\n')}`);
  expect(order.slice(0, 9)).toEqual([0, 0, 1, 0, 0, 2, 0, 0, 3]);
});
