import { normalAt } from '../src/batch/draws';
import { expect, link, parseCsv, test } from './support/ide';
import { LINE } from './support/problems';

const near = (values: number[], digits = 4) => values.map((value) => expect.closeTo(value, digits));

test('a sweep, a Monte Carlo run, a closed loop and flights', async ({ ide, page }) => {
  await ide.open(link(`param push = 0\n${LINE.replace("x' = u", "x' = u + push")}`));
  await ide.expectOptimum(4);
  await ide.tab('Batch');
  const sweep = page.getByRole('form', { name: 'Sweep and Monte Carlo' });
  const fill = async (form, fields) => {
    for (const [label, value] of Object.entries(fields))
      await form.getByLabel(label, { exact: true }).fill(String(value));
    await form.getByRole('button', { name: 'Run' }).click();
  };
  const saved = (form, name) => ide.download(() => form.getByRole('button', { name }).click());

  await test.step('a grid gives the trade curve, and the paths; a case out of reach is no optimum', async () => {
    await fill(sweep, { from: 1, to: 7, points: 4 });
    await expect(sweep.getByText('4 cases: 3 optimal, 1 infeasible')).toBeVisible();
    await expect
      .poll(async () => (await ide.traces('Trade curve')).map(({ x, y }) => [x, y]))
      .toEqual([
        [
          [1, 3, 5, null, null],
          [...near([1, 9, 25]), null, null],
        ],
        [[7], [expect.any(Number)]],
      ]);
    await expect.poll(() => ide.colouredPixels('warm')).toBeGreaterThan(300);

    await ide.tab('Charts');
    const ends = async () => {
      const { x, y } = (await ide.traces('x against time')).at(-1);
      return y.filter((_, k) => x[k] === 1).sort();
    };
    await expect.poll(ends).toEqual(near([1, 3, 5]));
    await ide.tab('Batch');
    await sweep.locator('.point').nth(1).click({ force: true });
    await ide.expectOptimum(9);
    await expect(ide.line('param goal')).toContainText('goal = 3 in');
    await expect(sweep.getByText('of an earlier text')).toBeVisible();
  });

  await test.step('draws follow the seed, and their spread is summed up', async () => {
    await sweep.getByLabel('Values').selectOption('uniform');
    const draw = async (Seed, Samples) => {
      await fill(sweep, { Samples, Seed });
      await expect(sweep.getByText(`${Samples} cases: ${Samples} optimal`)).toBeVisible();
      return parseCsv(await saved(sweep, 'Save as CSV'));
    };
    const [first, fewer, other] = [await draw(1, 12), await draw(1, 5), await draw(2, 12)];
    expect(first.objective).toEqual(near(first['params.goal'].map((goal) => goal ** 2)));
    expect(fewer['params.goal']).toEqual(first['params.goal'].slice(0, 5));
    expect(new Set([...first['params.goal'], ...other['params.goal']]).size).toBe(24);
    const spread = (await sweep.getByRole('cell').allTextContents()).map(Number);
    const mean = other.objective.reduce((a, b) => a + b) / 12;
    expect(spread.slice(0, 3)).toEqual(
      near([Math.min(...other.objective), mean, Math.max(...other.objective)], 3),
    );
  });

  await test.step('a long run shows its progress on several workers, and cancelling keeps what is done', async () => {
    const workers = () => page.workers().filter((worker) => worker.url().includes('analysis')).length;
    await fill(sweep, { Samples: 10_000 });
    await expect(sweep.getByRole('progressbar')).toHaveAttribute('max', '10000');
    await expect.poll(workers).toBeGreaterThan(1);
    await sweep.getByRole('button', { name: 'Cancel' }).click();
    await expect.poll(workers).toBe(0);
    const done = parseInt((await sweep.getByText('of 10000 cases').textContent())!);
    expect(parseCsv(await saved(sweep, 'Save as CSV')).case).toHaveLength(done);
    await sweep.getByRole('button', { name: 'Clear' }).click();
    await expect.poll(() => ide.colouredPixels('warm')).toBe(0);
  });

  await test.step('the loop steers a plant that the model does not know', async () => {
    const loop = page.getByRole('form', { name: 'Model predictive control' });
    await loop.getByRole('button', { name: 'Make the plant differ' }).click();
    await loop.getByLabel('Parameter').selectOption('push');
    // The problem ends at a target, so by default the horizon shrinks, and the loop arrives.
    await fill(loop, { 'in the plant is': 1, Period: 0.5 });
    await expect(loop.getByText('followed to its final time')).toBeVisible();
    await expect.poll(async () => (await ide.traces('x of the plant'))[0].y).toEqual(near([0, 2, 3.5]));
    await loop.getByLabel('Horizon').selectOption('sliding');
    await fill(loop, { Steps: 3 });
    await expect(loop.getByText('3 solves: 3 optimal')).toBeVisible();
    // Each period closes half of the gap to 3, and the push adds 0.5.
    const path = near([0, 2, 3, 3.5]);
    const record = JSON.parse(String(await saved(loop, 'Save as JSON')));
    expect(record).toMatchObject({
      format: 'brachis-mpc',
      ending: 'completed',
      trajectory: { values: { x: path } },
    });
    await expect.poll(async () => (await ide.traces('x of the plant'))[0].y).toEqual(path);
    await expect(page.locator('.scene-legend')).toContainText('the plant');
  });

  await sweep.getByLabel('Values').selectOption('normal');
  await fill(sweep, { deviation: -1, Samples: 3 });
  await expect(sweep.getByRole('alert')).toHaveText('The standard deviation for goal is negative.');
  await fill(sweep, { deviation: 0.1 });
  await expect(sweep.getByText('3 cases: 3 optimal')).toBeVisible();
  await ide.expectAccessibleInBothThemes('.side-column');

  await test.step('an error in a parameter moves each flight by its own draw', async () => {
    await ide.tab('Analysis');
    const flights = page.getByRole('form', { name: 'Fly it' });
    await flights.getByRole('button', { name: 'Add an error in a parameter' }).click();
    await flights.getByLabel('Parameter').selectOption('push');
    await fill(flights, { 'Start error, %': 0, 'deviates by': 0.5, Flights: 4, Seed: 7 });
    // A constant push over a unit of time is the miss.
    const misses = [0, 1, 2, 3].map((flight) => Math.abs(0.5 * normalAt([7, flight, 1, 0])));
    await expect
      .poll(async () => (await flights.getByRole('cell').allTextContents()).slice(1).map(Number))
      .toEqual(near([Math.hypot(...misses) / 2, Math.max(...misses)], 2));
  });
});
