import { expect, link, test } from './support/ide';

const COAST = `param leave = date("2026-11-01") in [date("2026-10-22"), date("2026-11-11")]
param arrive = date("2027-09-07") in [date("2027-08-28"), date("2027-09-17")]
time leave to arrive
nodes 2
state x
x' = 0
initial: x == 1
let aim = lambert(body_position("earth", leave), body_position("mars", arrive), arrive - leave, body_mu("sun"))
minimize (norm(aim[0] - body_velocity("earth", leave)) + norm(aim[1] - body_velocity("mars", arrive))) / 1000
`;

test('dates on axes and sliders, a porkchop plot, and only the data that are used', async ({
  ide,
  page,
  context,
}) => {
  const fetched = new Set();
  context.on('request', (request) => fetched.add(/(\w+)-[\w-]{8}\.json$/.exec(request.url())?.[1]));
  await ide.open(link(COAST));
  await ide.expectOptimum(5.612824);
  await expect(page.getByRole('img', { name: 'x against time' })).toContainText('Jul 2027');
  await expect(page.getByTestId('time')).toHaveText('t = 2027-09-07');
  await expect(page.getByLabel('Value of leave')).toHaveValue('2026-11-01');

  await ide.tab('Batch');
  const sweep = page.getByRole('form', { name: 'Sweep and Monte Carlo' });
  await sweep.getByRole('button', { name: 'Vary another' }).click();
  for (const points of await sweep.getByLabel('points').all()) await points.fill('3');
  await sweep.getByRole('button', { name: 'Run' }).click();
  await expect(sweep.getByText('9 cases: 9 optimal')).toBeVisible();
  await expect(sweep.getByText(/The least is 5\.6128\d+, at 2026-11-01 and 2027-09-07/)).toBeVisible();

  const map = sweep.getByRole('img', { name: 'Contour map' }).locator('.nsewdrag');
  await map.click({ position: { x: 5, y: 5 }, force: true });
  await expect(ide.line('param leave')).toContainText('leave = date("2026-10-22")');
  await expect(page.getByLabel('Value of arrive')).toHaveValue('2027-09-17');
  expect([...fetched].filter(Boolean).sort()).toEqual(['emb', 'mars', 'moon']);
});
