import { expect, link, test } from './support/ide';
import { LINE, SPACE } from './support/problems';

test('completion, snippets, signature help and hover know the problem', async ({ ide, page }) => {
  await ide.open(link(`const far = 2 * [3, 4]\n${SPACE}`));
  await ide.expectOptimum(14);
  const hover = page.locator('.monaco-hover:visible');
  for (const [line, word, says] of [
    ['const', 'far', /const far\[2\] = \[6, 8\]/],
    ['final', 'p', /state p\[3\].*At t = 1: \[3, 2, 1\]/s],
    ['param', 'goal', /Sensitivity of the optimum: \[6, 4, 2\]/],
    ['minimize', 'sumsq', /sumsq\(x\).*squared/is],
  ]) {
    await page.mouse.move(300, 600);
    await expect(hover).toHaveCount(0);
    await page.mouse.move(...(await ide.pointAt(line, word)), { steps: 2 });
    await expect.poll(async () => (await hover.innerText()).replaceAll('\u00a0', ' ')).toMatch(says);
  }

  const accept = async (label) => {
    await expect(page.locator('.suggest-widget.visible .focused .label-name')).toHaveText(label);
    await page.keyboard.press('Tab');
  };
  await ide.typeAtEnd('plo');
  await accept('plot');
  await page.keyboard.type('clam');
  await accept('clamp');
  await page.keyboard.type('go');
  await accept('goal');
  await page.keyboard.type(', 0');
  await expect(page.locator('.parameter-hints-widget .parameter.active')).toHaveText(/^lo/);
  await page.keyboard.type(', 1');
  expect(await ide.text()).toContain('\nplot clamp(goal, 0, 1)');
});

test('definition, rename, formatting and a quick fix', async ({ ide, page }) => {
  await ide.open(link(`${LINE.replace("x' = u", "x'=u   # rate")}fn twice(goal) = 2 * goal\n`));
  await ide.expectOptimum(4);
  await page.mouse.click(...(await ide.pointAt('final', 'goal')));
  await page.keyboard.press('F12');
  await expect(page.locator('.active-line-number')).toHaveText('2');

  await page.keyboard.press('F2');
  await page.locator('.rename-input').fill('target');
  await page.keyboard.press('Enter');
  await expect(ide.line('final')).toContainText('target');
  await ide.command('format');
  await expect(ide.line('rate')).toContainText("x' = u");
  const expected = `${LINE.replaceAll('goal', 'target').replace("x' = u", "x' = u   # rate")}fn twice(goal) = 2 * goal\n`;
  expect(await ide.text()).toBe(expected);

  await ide.retype('minimize', 'integral', 'integarl');
  await page.keyboard.press('Escape');
  // On a busy machine a part of the word may be marked first, and a new mark closes the menu.
  const findings = page.getByRole('list', { name: 'Findings' });
  await expect(findings).toContainText('integarl');
  await expect(findings.getByRole('button', { name: 'Change to integral' })).toBeEnabled();
  await expect(page.locator('.squiggly-error')).toBeVisible();
  await page.keyboard.press('ControlOrMeta+.');
  await expect(page.locator('.action-widget').getByText('Change to integral')).toBeVisible();
  await page.keyboard.press('Enter');
  await ide.expectOptimum(4);
  expect(await ide.text()).toBe(expected);
});

test('solving as you type can be switched off, and the mathematics follows the text', async ({
  ide,
  page,
}) => {
  await ide.open(link(LINE));
  await ide.expectOptimum(4);
  await ide.tab('Math');
  await page.getByLabel('Solve as you type').uncheck();
  await ide.retype('param', '2', '3');
  await expect(ide.status).toHaveText('edited');
  await expect(page.getByText('Out of date')).toBeVisible();
  await expect(page.getByTitle('Line 2').locator('annotation')).toContainText('\\mathrm{goal} = 3');
  await page.keyboard.press('ControlOrMeta+Enter');
  await ide.expectOptimum(9);
  expect(await ide.text()).toBe(LINE.replace('goal = 2', 'goal = 3'));
  await page.getByTitle('Line 7').click();
  await expect(page.locator('.active-line-number')).toHaveText('7');
});

test("a newcomer's first text is mended with the offered fixes alone", async ({ ide, page }) => {
  await ide.open('');
  await expect(ide.button('Open the tutorial')).toBeVisible();
  await ide.button('New').click();
  await expect(ide.button('Open the tutorial')).toBeHidden();
  await ide.expectOptimum(12.8);
  await page.locator('.view-lines').click();
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.insertText(
    "most = 2\nstate x, v\ncontrol a in [-most, most]\nx' = v\nv' = a\ninitial: x = 0, v = 0\nmaximize x\n",
  );
  for (const fix of ['Make it a parameter', 'Change = to ==', 'Use final(…)', 'Add a fixed span'])
    await ide.button(fix).click();
  // Full acceleration for 10 seconds.
  await ide.expectOptimum((2 * 10 ** 2) / 2);
  await page.keyboard.press('ControlOrMeta+z');
  await expect(ide.button('Add a fixed span')).toBeEnabled();
});
