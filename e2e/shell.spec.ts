import { gzipSync } from 'node:zlib';
import { expect, link, test } from './support/ide';
import { LINE } from './support/problems';

test('the first paint needs under 250 kB, and the first solve waits for no view', async ({ ide, page }) => {
  const held = [];
  await page.route(/\/(Editor|Scene|plotly)[^/]*\.(js|css)$/, (route) => void held.push(route));
  const bodies = [];
  page.on(
    'response',
    (response) =>
      /(solver|analysis)\.worker|worker-code|\.wasm$/.test(response.url()) || bodies.push(response.body()),
  );
  await ide.open(link(LINE));
  await ide.expectOptimum(4);
  await expect(page.getByRole('region', { name: 'Problem' })).toContainText('minimize integral(u^2)');
  const sizes = (await Promise.all(bodies)).map((body) => gzipSync(body).length);
  expect(sizes.reduce((a, b) => a + b)).toBeLessThan(250_000);
  await expect.poll(() => held.length).toBeGreaterThanOrEqual(3);

  // A view that never arrives takes nothing else with it.
  for (const route of held) await route.abort();
  await expect(page.getByText('The editor could not be shown')).toBeVisible();
  await page.getByRole('slider', { name: 'goal' }).fill('3');
  await ide.expectOptimum(9);
});

test('the gallery, the tutorial and the reference', async ({ ide, page }) => {
  await ide.open('');
  await ide.button('Open the tutorial').click();
  await ide.button('Examples').click();
  await expect(page.getByRole('region', { name: 'Quantum control' }).getByRole('button')).toHaveCount(3);
  await page.keyboard.type('CATENARY');
  const cards = page.locator('.gallery button');
  await expect(cards).toHaveCount(1);
  await expect.poll(() => cards.locator('img').evaluate((image) => image.naturalWidth)).toBeGreaterThan(200);
  await cards.click();
  await ide.expectOptimum(5.068480111, 1e-4);
  expect(page.url()).toContain('?example=hanging-chain');
  expect(await ide.text()).not.toContain('# tolerance');

  // Cubic motion on each axis: 12 d² / T³ for the distance, and 4 v² / T for the speed.
  await ide.button('Open lesson 1').click();
  await ide.expectOptimum((12 * 10 ** 2) / 5 ** 3 + (4 * 2 ** 2) / 5);
  await page.goBack();
  await ide.expectOptimum(5.068480111, 1e-4);
  await ide.button('Open lesson 3').click();
  await expect(ide.button('Move centre')).toBeVisible();
  await expect(ide.status).toContainText('optimal');
  await page.getByLabel('Search the reference').fill('qrotate');
  await expect(page.getByRole('term')).toHaveText(['qrotate(q, v)']);
});

test('panes resize, the theme is remembered, and axe finds nothing serious in either', async ({
  ide,
  page,
}) => {
  await ide.open(link(`${LINE}always: u <= 5\n`));
  await ide.expectOptimum(4);
  await ide.traces('x against time');
  await expect(ide.line('param')).toBeVisible();
  await ide.expectAccessible();

  const { x } = (await page.getByRole('separator', { name: 'Width of the text' }).boundingBox())!;
  await page.mouse.move(x, 300);
  await page.mouse.down();
  await page.mouse.move(384, 300);
  await page.mouse.up();
  await ide.command('dark theme');
  await page.reload();
  await expect(page.locator('.monaco-editor').first()).toHaveCSS('background-color', 'rgb(18, 22, 30)');
  expect((await page.getByRole('region', { name: 'Problem' }).boundingBox())!.width).toBeCloseTo(384, 0);
  await ide.expectOptimum(4);
  await ide.expectAccessible();

  await ide.command('light theme');
  await ide.tab('Constraints');
  await ide.tab('Math');
  await expect(page.getByTitle('Line 7')).toBeVisible();
  await ide.expectAccessibleInBothThemes('.dock, .side-column');
  await ide.tab('Iterations');
  await ide.tab('Guide');
  await expect(page.getByRole('term').first()).toBeVisible();
  await ide.expectAccessibleInBothThemes('.dock, .lesson, .prose > :is(input, div:last-child)');
  await ide.button('Export').click();
  await ide.expectAccessibleInBothThemes('dialog');

  await page.keyboard.press('Escape');
  await ide.tab('Charts');
  await page.setViewportSize({ width: 900, height: 650 });
  await expect(page.getByRole('tab', { name: 'Guide' })).toBeInViewport({ ratio: 1 });
});

test.describe('on a phone', () => {
  test.use({ viewport: { width: 375, height: 700 }, hasTouch: true, isMobile: true });

  test('the answer, the scene and the sliders are on the first screen, and a swipe scrolls past a chart', async ({
    ide,
    page,
  }) => {
    await ide.open(link(LINE.replace('Line', 'Orbital rendezvous in a corridor')));
    await ide.expectOptimum(4);
    const title = page.getByRole('heading', { level: 1 });
    expect(await title.evaluate((element) => element.scrollWidth - element.clientWidth)).toBe(0);
    for (const part of [
      ide.status,
      page.locator('.stage'),
      page.getByRole('slider', { name: 'goal' }),
      ide.button('Share'),
    ]) {
      await expect(part).toBeInViewport({ ratio: 1 });
    }
    await expect(ide.line('param')).toBeAttached();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);

    await ide.button('Edit the text').click();
    for (const part of [ide.status, ide.line('minimize')]) await expect(part).toBeInViewport();
    await ide.retype('param', '2', '3');
    await ide.expectOptimum(9);
    await ide.button('Edit the text').click();

    await ide.traces('u against time');
    const { x, y } = (await page.getByRole('img', { name: 'u against time' }).boundingBox())!;
    const scrolled = () => page.evaluate(() => scrollY);
    const before = await scrolled();
    const session = await page.context().newCDPSession(page);
    const touch = (type, ...touchPoints) => session.send('Input.dispatchTouchEvent', { type, touchPoints });
    await touch('touchStart', { x: x + 150, y: y + 30 });
    for (const rise of [50, 100, 150, 200]) await touch('touchMove', { x: x + 150, y: y + 30 - rise });
    await touch('touchEnd');
    await expect.poll(scrolled).toBeGreaterThan(before + 100);
  });
});
