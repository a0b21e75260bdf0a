import { expect, link, test } from './support/ide';
import { LINE } from './support/problems';

test("OpenSCvx's files open as problem text, or say what is wrong", async ({ ide, page }) => {
  await ide.open(link(LINE));
  await ide.expectOptimum(4);
  const open = async (files) => {
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), ide.command('open files')]);
    await chooser.setFiles(files);
  };
  await open('src/formats/openscvx/fixtures/bead.yaml');
  await ide.expectOptimum(1.801295);
  await open({ name: 'bad.json', mimeType: 'text/plain', buffer: Buffer.from('{"N": 5, "states": []}') });
  await expect(page.getByText('bad.json was not opened: line 1: The key `time` is missing')).toBeVisible();
});
