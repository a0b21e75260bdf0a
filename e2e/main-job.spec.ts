import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import { expect, Ide, link, parseCsv, test } from './support/ide';
import { LINE } from './support/problems';

// Fuel in kg from 2000 m and from 1500 m downrange, by IPOPT on 243 intervals. The example has 39.
const FUEL = { far: 399.353, near: 386.431, tolerance: 2e-3 };

test('a Mars landing converges, is edited, shared and exported', async ({ ide, page, browser, site }) => {
  await page.addInitScript(() => {
    const seen = (window.seen = new Set());
    new MutationObserver(() => seen.add(document.querySelector('[role=status]')?.textContent)).observe(
      document,
      {
        subtree: true,
        childList: true,
        characterData: true,
      },
    );
  });
  ide.warmsUp = true;
  const response = await ide.open('?example=mars-landing');
  expect(response!.headers()['content-security-policy']).toContain("script-src 'self' 'wasm-unsafe-eval';");
  await ide.expectOptimum(FUEL.far, FUEL.tolerance);
  const statuses: string[] = await page.evaluate(() => [...window.seen].filter(Boolean));
  expect(statuses.filter((text) => /^solving \d/.test(text)).length).toBeGreaterThan(1);
  expect(statuses.at(-1)).toMatch(/^optimal \d{3}\.\d{3}/);
  await expect.poll(() => ide.colouredPixels()).toBeGreaterThan(300);
  const [defects] = await ide.traces('Residuals against the iteration');
  expect(defects.y[0]).toBeGreaterThan(1e-3);
  await ide.tab('Iterations');
  await expect(page.getByRole('table', { name: 'Iterations' }).locator('tbody tr')).toHaveCount(
    defects.y.length,
  );
  await expect(page.getByRole('columnheader', { name: 'note' })).toBeInViewport();
  // The problem is symmetric in the drift, so any figure here would be rounding.
  await expect(page.getByTestId('sensitivity drift')).toHaveText('0');

  await ide.retype('param start', '2000', '1500');
  await ide.expectOptimum(FUEL.near, FUEL.tolerance);
  await expect(page.locator('[role=status]')).toHaveCount(1);
  // It began at the last optimum, and not at the guess, which burns nothing.
  const start = page.getByRole('table', { name: 'Iterations' }).locator('tbody td').nth(1);
  expect(Number(await start.textContent())).toBeGreaterThan(0.9 * FUEL.near);
  const fuel = await ide.optimum();
  await expect.poll(async () => (await ide.traces('m against time'))[0].y.at(-1)).toBeCloseTo(1905 - fuel, 3);

  await ide.button('Share').click();
  await expect(page.getByText('Link copied')).toBeVisible();
  const context = await browser.newContext();
  const friend = new Ide(await context.newPage(), site);
  await friend.page.goto(await ide.clipboard());
  await friend.expectOptimum(fuel, 1e-4);
  expect(friend.faults).toEqual([]);
  await context.close();

  const csv = parseCsv(await ide.export(/^CSV/));
  expect(csv.time).toHaveLength(40);
  for (const [name, first, last] of [
    ['time', 0, 81],
    ['r[0]', 1500, 0],
    ['r[2]', 1500, 0],
    ['v[2]', -75, 0],
    ['m', 1905, 1905 - fuel],
  ]) {
    expect(csv[name][0], name).toBeCloseTo(first, 3);
    expect(csv[name].at(-1), name).toBeCloseTo(last, 3);
  }
  const step = 81 / 39;
  for (let k = 0; k < 39; k++) {
    // The mean of thrust over mass, taking each as linear across the interval.
    const [from, to] = csv['thrust[2]'].slice(k);
    const lift = ((2 * from + to) / csv.m[k] + (from + 2 * to) / csv.m[k + 1]) / 6;
    expect((csv['v[2]'][k + 1] - csv['v[2]'][k]) / step).toBeCloseTo(lift - 3.7114, 2);
  }
  const json = JSON.parse(String(await ide.export(/^JSON/)));
  expect(json).toMatchObject({
    format: 'brachis-result',
    status: 'optimal',
    nodes: { values: { m: csv.m } },
  });
});

test('a mistake is marked in place, and the last result stays, labelled', async ({ ide, page }) => {
  await ide.open(link(LINE));
  await ide.expectOptimum(4);
  const colourOf = (word) =>
    ide
      .line('param')
      .getByText(word, { exact: true })
      .evaluate((token) => getComputedStyle(token).color);
  await expect.poll(async () => (await colourOf('param')) === (await colourOf('2'))).toBe(false);

  await ide.retype('final', 'goal', 'gaol');
  await expect(ide.status).toHaveText('error');
  await expect(page.getByRole('list', { name: 'Findings' })).toHaveText(/Line 9 .*did you mean goal/);
  const [x, y] = await ide.pointAt('final', 'gaol');
  const mark = (await page.locator('.squiggly-error').boundingBox())!;
  expect(Math.hypot(mark.x + mark.width / 2 - x, mark.y + mark.height / 2 - y)).toBeLessThan(5);
  await expect(page.getByText('Out of date')).toBeVisible();
  expect((await ide.traces('x against time'))[0].y.at(-1)).toBeCloseTo(2);

  await ide.retype('final', 'gaol', '3');
  await ide.expectOptimum(9);
  await expect(page.getByText('Out of date')).toBeHidden();

  await ide.retype("x' =", 'u', 'u + sqrt(-1 - x^2)');
  await expect(ide.status).toContainText('failed');
  await expect(page.getByRole('list', { name: 'Findings' })).toHaveText(/Line 7 .*sqrt.*node/);
});

test('a dead worker is reported and replaced, with the text untouched', async ({ ide, page }) => {
  await ide.open(link(LINE));
  await ide.expectOptimum(4);
  const solver = () => page.workers().findLast((worker) => worker.url().includes('solver'))!;
  await solver().evaluate(() => void setTimeout(() => self.close()));
  await expect(page.getByRole('alert').filter({ hasText: 'The solver stopped' })).toBeVisible();
  expect(await ide.text()).toBe(LINE);
  await ide.retype('param', '2', '3');
  await ide.expectOptimum(9);

  // This one dies in the middle of a solve.
  await ide.button('Step one iteration').click();
  await expect(ide.status).toContainText('paused');
  await solver().evaluate(() => void setTimeout(() => self.close()));
  await expect.poll(() => page.workers().filter((worker) => worker.url().includes('solver')).length).toBe(1);
  await ide.button('Solve').click();
  await ide.expectOptimum(9);
});

test('a long solve can be paused and stopped, and the next one works', async ({ ide }) => {
  const source = await readFile('examples/dynamic-soaring.ocp', 'utf8');
  await ide.open(link(source.replace('nodes 50', 'nodes 1500')));
  await ide.button('Pause solving').click();
  await expect(ide.status).toHaveText(/^paused 0\.\d+/);
  await ide.button('Stop').click();
  await expect(ide.status).toContainText('cancelled');
  await ide.command('example brachistochrone');
  await ide.expectOptimum(1.801603122);
});

test('the built page works from a sub-path of a plain host, and then offline', async ({ browser }) => {
  const PREFIX = '/some/folder/';
  const types = {
    '.html': 'text/html',
    '.js': 'text/javascript',
    '.css': 'text/css',
    '.svg': 'image/svg+xml',
  };
  const host = createServer(async (request, response) => {
    const path = request.url!.split('?')[0].replace(/\/$/, '/index.html');
    const body =
      path.startsWith(PREFIX) && (await readFile(`dist/${path.slice(PREFIX.length)}`).catch(() => false));
    response.writeHead(body ? 200 : 404, {
      'Content-Type': types[extname(path)] ?? 'application/octet-stream',
      'Cache-Control': 'no-store',
    });
    response.end(body || '');
  });
  await once(host.listen(0, '127.0.0.1'), 'listening');
  const stop = () => host.close().closeAllConnections();
  const context = await browser.newContext({ serviceWorkers: 'allow' });
  try {
    const ide = new Ide(await context.newPage(), `http://127.0.0.1:${host.address().port}${PREFIX}`);
    await ide.open('?example=bryson-denham');
    await ide.expectOptimum(4, 1e-4);
    await expect(ide.page.locator('meta[http-equiv]')).toHaveAttribute('content', /default-src 'self'/);
    await ide.page.evaluate(() => navigator.serviceWorker.ready.then(() => {}));
    const session = await context.newCDPSession(ide.page);
    expect((await session.send('Page.getAppManifest')).errors).toEqual([]);
    // A test's profile is always a private one, and nothing else may stand in the way.
    const { installabilityErrors } = await session.send('Page.getInstallabilityErrors');
    expect(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')).toEqual([]);

    stop();
    await ide.open(link(LINE));
    await ide.retype('param', '2', '3');
    await ide.expectOptimum(9);
    await expect.poll(async () => (await ide.traces('x against time'))[0].y.at(-1)).toBeCloseTo(3);
    expect(ide.faults).toEqual([]);
  } finally {
    stop();
    await context.close();
  }
});
