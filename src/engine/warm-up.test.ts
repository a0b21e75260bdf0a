import { expect, test } from 'vitest';
import { loadClarabel } from '../cli/load-clarabel';
import { compile } from './problem';
import { warmUp } from './warm-up';

const conic = loadClarabel();

test('every exercise ends optimal, so each takes the whole path of a solve', () => {
  const statuses = [...warmUp(conic)].flatMap((result) => result?.status ?? []);
  expect(new Set(statuses)).toEqual(new Set(['optimal']));
});

test('a solve gives the same digits with exercises between its iterates', async () => {
  const source = `time 0 to 3\nnodes 9\nstate x\ncontrol u\nx' = sin(x) + u\ninitial: x == 1\nminimize integral(x^2 + u^2)`;
  const exercises = warmUp(conic);
  const plain = await compile(source).problem.solve({ conic });
  const mixed = await compile(source).problem.solve({ conic, onIterate: () => void exercises.next() });
  expect(plain.iterations).toBeGreaterThan(2);
  expect(mixed.nodes).toEqual(plain.nodes);
});
