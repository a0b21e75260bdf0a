import { expect, test } from './support/ide';

const OPTIMUM = 1.801603122;

test('an example replays its iterations once, with no verdict over them, and they export as video', async ({
  ide,
  page,
}) => {
  await page.emulateMedia({ reducedMotion: 'no-preference' });
  await ide.recordCanvasTexts();
  await page.addInitScript(() => {
    const seen = (window.seen = []);
    const textOf = (selector) => document.querySelector(selector)?.textContent ?? '';
    const note = () =>
      seen.push({
        status: textOf('[role=status]'),
        result: textOf('.to-result'),
        position: Number(document.querySelector('.replay input')?.value),
        last: Number(document.querySelector('.replay input')?.max),
      });
    new MutationObserver(note).observe(document, { subtree: true, childList: true, characterData: true });
  });
  await ide.open('?example=brachistochrone');
  await ide.expectOptimum(OPTIMUM);
  const seen = await page.evaluate(() => window.seen);
  const replayed = seen.filter(({ status }) => status.startsWith('iterate'));
  expect(replayed[0].status).toMatch(/^iterate 0 (1\.9|2\.0)/);
  // The answer is there from the replay's first frame.
  expect(replayed[0].result).toContain('1.80160');
  expect(new Set(replayed.map(({ status }) => status)).size).toBeGreaterThan(2);
  expect(
    seen.filter(({ status, position, last }) => status.startsWith('optimal') && position < last),
  ).toEqual([]);

  const iterations = parseInt((await page.getByText(/^\d+ iterations ·/).textContent())!);
  await expect(page.getByTestId('iteration')).toHaveText(`iter. ${iterations}/${iterations}`);

  // Halfway between two iterates, the scene is halfway between them.
  const scrubber = page.getByRole('slider', { name: 'Iterate' });
  expect((await scrubber.boundingBox())!.width).toBeGreaterThan(
    0.65 * (await page.locator('.stage').boundingBox())!.width,
  );
  await page.getByRole('slider', { name: 'Time' }).fill('0.5');
  const heightAt = async (position) => {
    await scrubber.fill(position);
    await ide.sceneDrawn();
    return JSON.parse((await page.getByTestId('place').textContent())!.slice(3))[1];
  };
  const [first, second, between] = [await heightAt('1'), await heightAt('2'), await heightAt('1.5')];
  expect(Math.abs(first - second)).toBeGreaterThan(0.05);
  expect(between).toBeCloseTo((first + second) / 2, 2);
  const withGhosts = await ide.colouredPixels('grey');
  await ide.button('Replay the iterations').click();
  await ide.expectOptimum(OPTIMUM);
  await expect.poll(() => ide.colouredPixels('grey')).toBeLessThan(withGhosts - 200);

  const video = await ide.export(/^Iterations/);
  const captions = (await ide.canvasTexts()).filter((text) => /^iterate \d+ of/.test(text));
  expect(captions.length).toBeGreaterThan(2);
  expect((await ide.played(video)).seconds).toBeGreaterThan(2);
});

test('with reduced motion nothing replays, and the chart marks restarts and refinements', async ({
  ide,
  page,
}) => {
  await ide.open('?example=bryson-denham');
  await expect(ide.status).toHaveText(/^(optimal|iterate)/);
  expect(await ide.status.textContent()).toMatch(/^optimal/);

  await ide.retype('nodes', '31', 'auto');
  await ide.typeAtEnd('solver starts = 2');
  await ide.button('Solve').click();
  await ide.expectOptimum(4, 1e-3);
  const { history } = JSON.parse(String(await ide.export(/^JSON/)));
  await ide.traces('Residuals against the iteration');
  const marks = () =>
    page
      .getByRole('figure', { name: 'Residuals' })
      .locator('.js-plotly-plot')
      .evaluate(({ layout }) => layout.shapes.map(({ name, x0 }) => `${name} ${x0}`));
  const at = (note) => history.find((record) => record.note === note).iteration;
  await expect
    .poll(marks)
    .toEqual(expect.arrayContaining([`restart ${at('start 2')}`, `refinement ${at('finer mesh')}`]));
  await expect(page.getByRole('figure', { name: 'Objective' }).locator('figcaption')).toHaveText(
    'minimize integral(a^2 / 2)',
  );
});
