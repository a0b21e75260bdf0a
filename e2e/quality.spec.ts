import { expect, link, test } from './support/ide';
import { LINE, roundDisc } from './support/problems';

test('the error bar matches the true error, refining the mesh shrinks both, and the badge tells of the flight', async ({
  ide,
  page,
}) => {
  const exact = roundDisc([5, 0.5], 2);
  const quality = page.getByRole('group', { name: 'Quality of the answer' });
  const errors = async () => {
    await expect(page.getByTestId('error bar')).toHaveText(/\d/);
    return [
      Number((await page.getByTestId('error bar').textContent())!.slice(2)),
      (await ide.optimum()) - exact,
    ];
  };
  const missShown = async (badge) =>
    Number((await quality.getByText(badge).getAttribute('title'))!.split(' by ')[1]);
  await ide.open('?example=obstacle');
  const [stated, actual] = await errors();
  expect(stated / actual).toBeGreaterThan(0.3);
  expect(stated / actual).toBeLessThan(3);
  await expect(quality).toContainText('local optimum');
  const { objectiveError, flight } = JSON.parse(String(await ide.export(/^JSON/))).quality;
  expect(objectiveError / stated).toBeCloseTo(1, 0.7);
  const miss = await missShown('flight holds');
  expect(miss).toBeLessThan(1e-4);
  expect(Math.abs(miss - flight.miss.p)).toBeLessThanOrEqual(0.05 * flight.miss.p);

  await ide.button('Refine the mesh').click();
  await expect(ide.line('nodes')).toHaveText('nodes 39');
  await ide.expectOptimum(exact, actual / exact / 2);
  expect((await errors())[0]).toBeLessThan(stated);

  // Rounding grows by exp(60), so no control in double precision can be flown to the end.
  const unstable =
    "time 0 to 60\nnodes 120\nstate x\ncontrol u\nx' = x + u\ninitial: x == 1\nfinal: x == 0\n";
  await ide.open(link(`${unstable}minimize integral(u^2)\n`));
  await ide.expectOptimum(2, 2e-3);
  await expect(quality).toContainText('global optimum');
  expect(await missShown('needs feedback')).toBeGreaterThan(1e3);
});

test('an infeasible problem is mended by a button, in a parameter or in a limit', async ({ ide, page }) => {
  const remedy = (text) =>
    page
      .getByRole('list', { name: 'Remedies' })
      .getByRole('listitem')
      .filter({ hasText: text })
      .getByRole('button');
  // At a speed of 6 at most, x reaches 6.
  const beyondReach = link(LINE.replace('2 in [1, 5]', '8 in [1, 9]'));
  await ide.open(beyondReach);
  await remedy('Setting goal').click();
  await ide.expectOptimum(36, 1e-2);
  await expect(ide.line('param')).toHaveText(/goal\s=\s5\.9\d*\sin/);

  await ide.open(beyondReach);
  await remedy('upper bound of u').click();
  await ide.expectOptimum(64);
  await expect(ide.line('control')).toHaveText(/\[-6,\s8\.0\d*\]/);
});
