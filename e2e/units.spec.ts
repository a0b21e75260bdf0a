import { expect, link, test } from './support/ide';

const BOAT = `param speed = 18 km/h in [9, 36] km/h
param goal = [3, 4] km unit km
variable tf in [1 s, 1 h] guess 10 min unit min
time 0 to tf
nodes 6
state p[2] unit km, spare
control heading in [0, 90 deg]
p' = speed * [cos(heading), sin(heading)]
spare' = 0
initial: p == 0
final: p == goal
minimize tf
`;

test('units are on charts, sliders, hovers and handles, and a warning has its fix', async ({ ide, page }) => {
  await ide.open(link(BOAT));
  await ide.expectOptimum(1000);
  await expect(page.getByRole('figure', { name: 'heading' })).toContainText('heading (°)');
  expect((await ide.traces('heading against time'))[0].y[0]).toBeCloseTo(53.13, 1);
  expect((await ide.traces('p against time'))[0].y.at(-1)).toBeCloseTo(3, 4);
  const titles = String(await ide.export(/^Charts SVG/)).matchAll(/class="y\d*title"[^>]*>(.*?)</g);
  expect([...titles].map(([, title]) => title)).toEqual(['heading (°)', 'p (km)', 'spare']);
  await expect(page.getByLabel('Value of speed')).toHaveValue('18 km/h');
  await expect(page.getByTestId('sensitivity speed')).toHaveText('-55.6/(km/h)');

  await page.mouse.move(...(await ide.pointAt('minimize tf', 'tf')));
  await expect(page.locator('.monaco-hover:not(.hidden)')).toContainText('16.66667 min');
  await page.mouse.move(...(await ide.pointAt('state p', 'spare')));
  await expect(page.locator('.monaco-hover:not(.hidden)')).toContainText('starts free');

  await page.getByRole('slider', { name: 'speed' }).press('End');
  await expect(ide.line('param speed')).toContainText('speed = 36 km/h in');
  await ide.expectOptimum(500);
  await ide.button('Move goal').press('ArrowLeft');
  await expect(ide.line('param goal')).toContainText(/\[2\.\d+,\s4\]\skm\sunit/);

  await ide.typeAtEnd('always: heading >= 80');
  await ide.button('Add deg').click();
  await expect(page.getByRole('list', { name: 'Findings' })).toContainText('conflict');
});
