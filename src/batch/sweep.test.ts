import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compileText, conic } from '../../tests/support/solve';
import { packagePath } from '../cli/package-path';
import { Sweep } from './sweep';

test('a warm case is the same after another, however many optima that met', async () => {
  const source = `${readFileSync(packagePath('examples', 'obstacle.ocp'), 'utf8')}solver starts = 5`;
  const vary = { radius: { values: [1, 3] } };
  const plan = { params: {}, vary, samples: 1, seed: 0, warm: true, nodes: false };
  const [fresh, used] = [0, 1].map(() => new Sweep(compileText(source), plan, { conic }));
  await used.solve(0);
  const alone = await fresh.solve(1);
  expect(alone.status).toBe('optimal');
  expect(await used.solve(1)).toEqual(alone);
});
