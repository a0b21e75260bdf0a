import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { conic, solveText } from '../../tests/support/solve';
import { createBatchService } from '../../workers/batch-service';
import { createSolverService } from '../../workers/solver-service';

const source = `param goal = 2
param push = 0
time 0 to 1
nodes 5
state x
control u
x' = u + push
initial: x == 0
final: x == goal
minimize integral(u^2)
plot x + push
show path([t, 2 * x]), path([t, final(x) - x])
`;

test('a steered solve tells its own outcome, and goes on to the latest values only', async () => {
  const service = createSolverService(async () => conic);
  const told = [];
  await service.start((report) => void told.push(report));
  const solving = service.solve({ id: 7, source, warm: true, documentId: 1, watched: false });
  service.steer({ id: 7, turn: 1, params: { goal: 3 } });
  service.steer({ id: 7, turn: 2, params: { goal: 4 } });
  const answer = (turn, objective) => ({ turn, result: { objective: expect.closeTo(objective, 5) } });
  expect(await solving).toMatchObject(answer(2, 16));
  expect(told).toMatchObject([{ id: 7, outcome: answer(0, 4) }]);
  expect(await service.solve({ id: 8, source, warm: true, documentId: 1, watched: false })).toMatchObject(
    answer(0, 4),
  );
});

test("a plant's plots and paths are worked out along it, unless they depend on a plan", async () => {
  const options = { steps: 2, period: 0.5, params: { goal: 2, push: 0 }, plantParams: { push: 1 } };
  const { plant, plans } = await createBatchService(async () => conic).closeLoop(
    { source },
    options,
    () => {},
  );
  // Each period closes half of the gap to the goal, and the push adds 0.5.
  const path = [0, 1.5, 2.25];
  expect(plant.trajectory.values['x + push']).toEqual(path.map((x) => expect.closeTo(x + 1, 5)));
  expect(plant.scene.map(({ frames }) => frames)).toEqual([
    path.map((x, k) => [[k / 2, expect.closeTo(2 * x, 5)]]),
    [],
  ]);
  expect(plans.map(({ trajectory: { time } }) => [time[0], time.at(-1)])).toEqual([
    [0, 1],
    [0.5, 1.5],
  ]);
});

test("a flight's path is drawn where it depends on an output", async () => {
  const source = readFileSync('examples/hohmann.ocp', 'utf8');
  const subject = { source, result: await solveText(source) };
  const options = { seed: 0, startError: 0, paramErrors: [] };
  const { sketches } = createBatchService(async () => conic).fly(subject, 1, options, () => {});
  // Half of an ellipse, from radius 1 to radius 3.
  const [end] = sketches[0].scene.find(({ kind }) => kind === 'path')!.frames.at(-1)!;
  expect(end).toEqual([expect.closeTo(-3, 3), expect.closeTo(0, 2)]);
});
