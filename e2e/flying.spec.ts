import { expect, test } from './support/ide';

test('the Mars lander is flown under errors, and lands under predictive control', async ({ ide, page }) => {
  await ide.open('?example=mars-landing');
  await ide.expectOptimum(399.353, 2e-3);
  await ide.tab('Analysis');
  const flights = page.getByRole('form', { name: 'Fly it' });
  const worstMiss = async (fields) => {
    for (const [label, value] of Object.entries(fields)) await flights.getByLabel(label).fill(String(value));
    await flights.getByRole('button', { name: 'Run' }).click();
    await flights.getByRole('button', { name: 'Clear' }).waitFor();
    const miss = await flights
      .getByRole('row', { name: /^r \(m\)/ })
      .getByRole('cell')
      .last()
      .textContent();
    await flights.getByRole('button', { name: 'Clear' }).click();
    return Number(miss);
  };
  // The solved controls land; the guess's would miss by kilometres.
  expect(await worstMiss({ Flights: 2, 'Start error': 0 })).toBeLessThan(0.01);
  const open = await worstMiss({ 'Start error': 0.1 });
  expect(open).toBeGreaterThan(2);
  expect(await worstMiss({})).toBe(open);

  await ide.tab('Batch');
  const loop = page.getByRole('form', { name: 'Model predictive control' });
  await expect(loop.getByLabel('Horizon')).toHaveValue('shrinking');
  await loop.getByLabel('Period').fill('27');
  await loop.getByRole('button', { name: 'Run' }).click();
  await expect(loop.getByText('followed to its final time')).toBeVisible();
  await expect(loop.getByText('3 solves: 3 optimal')).toBeVisible();
  const ends = async (name) =>
    (await ide.traces(`${name} of the plant`)).slice(0, 3).map(({ x, y }) => [x.at(-1), y.at(-1)]);
  for (const name of ['r', 'v']) {
    await loop.getByLabel('Quantity').selectOption(name);
    await expect.poll(() => ends(name)).toEqual(Array(3).fill([expect.closeTo(81, 6), expect.closeTo(0, 2)]));
  }
});
