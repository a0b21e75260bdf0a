import { readFile } from 'node:fs/promises';
import { BoxGeometry, Mesh } from 'three';
import { STLExporter } from 'three/addons/exporters/STLExporter.js';
import { expect, link, test } from './support/ide';
import { LINE } from './support/problems';

const RED_MESH = `<visual><geometry><mesh filename="package://p/meshes/bob.stl"/></geometry>
  <material name="red"><color rgba="1 0 0 1"/></material></visual>`;

test('a dropped URDF becomes a solved problem, is drawn with its mesh, and travels in a link', async ({
  ide,
  page,
}) => {
  const fetched: string[] = [];
  page.on('request', (request) => /robot|\bseven/.test(request.url()) && fetched.push(request.url()));
  await ide.open(link(LINE));
  await expect(ide.status).toContainText('optimal');
  expect(fetched).toEqual([]);

  const drop = async (name: string, text: string) => {
    const dataTransfer = await page.evaluateHandle(
      ([name, text]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([text], name));
        return transfer;
      },
      [name, text],
    );
    await page.dispatchEvent('body', 'drop', { dataTransfer });
  };
  const plain = await readFile('src/language/robots/fixtures/pendulum.urdf', 'utf8');
  await drop('afloat.urdf', plain.replace('"revolute"', '"floating"'));
  await expect(page.getByText(/line 5: the joint .?shoulder.? is floating/)).toBeVisible();

  await drop('my robot.urdf', plain.replace('<link name="tip"/>', `<link name="tip">${RED_MESH}</link>`));
  await expect(ide.button('Attach bob.stl')).toBeVisible();
  await expect(ide.status).toContainText('optimal');
  await ide.sceneDrawn();
  expect(await ide.colouredPixels('warm')).toBeLessThan(50);

  await drop('bob.stl', new STLExporter().parse(new Mesh(new BoxGeometry(0.3, 0.3, 0.3))));
  await expect.poll(() => ide.colouredPixels('warm')).toBeGreaterThan(500);
  await expect(ide.status).toContainText('optimal');
  const optimum = await ide.optimum();
  expect(fetched).not.toEqual([]);

  await ide.button('Share').click();
  await expect(page).toHaveURL(/#p1=/);
  await ide.open(new URL(page.url()).hash);
  await ide.expectOptimum(optimum);
  await expect.poll(() => ide.colouredPixels('warm')).toBeGreaterThan(500);
});
