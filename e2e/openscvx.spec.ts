import { readFile } from 'node:fs/promises';
import { parse } from 'yaml';
import { expect, link, test } from './support/ide';
import { LINE } from './support/problems';

const BEAD = 'src/formats/openscvx/fixtures/bead.yaml';

test("OpenSCvx's files open as problem text, or say what is wrong", async ({ ide, page }) => {
  await ide.open(link(LINE));
  await ide.expectOptimum(4);
  const open = async (files) => {
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), ide.command('open files')]);
    await chooser.setFiles(files);
  };
  await open(BEAD);
  await ide.expectOptimum(1.801295);
  await ide.command('new project');
  await ide.expectOptimum(12.8);
  const json = JSON.stringify(parse(await readFile(BEAD, 'utf8')));
  await open({ name: 'bead.json', mimeType: 'text/plain', buffer: Buffer.from(json) });
  await ide.expectOptimum(1.801295);
  await open({ name: 'bad.json', mimeType: 'text/plain', buffer: Buffer.from('{"N": 5, "states": []}') });
  await expect(page.getByText('bad.json was not opened: line 1: The key time is missing')).toBeVisible();
});
