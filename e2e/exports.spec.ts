import { execFileSync } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { unzipSync } from 'fflate';
import { expect, link, parseCsv, test } from './support/ide';
import { SPACE } from './support/problems';

/** Adding 0 drops the sign of a zero, as JSON does. */
const doubles = (bytes: Uint8Array, count: number) =>
  [...new Float64Array(Uint8Array.from(bytes.subarray(0, 8 * count)).buffer)].map((value) => value + 0);

test('each export holds the result', async ({ ide, page }) => {
  await ide.open(link(`${SPACE}plot p[0] + u[0]\nalways: u[1] <= 2.5\n`));
  await ide.expectOptimum(14);

  const { nodes } = JSON.parse(String(await ide.export(/^JSON/)));
  const points: number[][] = nodes.values.p;
  expect(points[2]).toEqual([1.5, 1, 0.5].map((value) => expect.closeTo(value, 3)));

  await ide.button('Export').click();
  await page.getByLabel('Dense rows per unit of time').fill('7');
  const csv = parseCsv(await ide.download(() => ide.button(/^Dense CSV/).click()));
  const times = [0, 1, 2, 3, 4, 5, 6, 7].map((k) => k / 7);
  expect(csv.time).toEqual(times);
  expect(csv['p[0]']).toEqual(times.map((t) => expect.closeTo(3 * t, 3)));

  const npy = Buffer.from(unzipSync(await ide.export(/^NumPy/))['p.npy']);
  expect(String(npy)).toContain("'shape': (5, 3,)");
  expect(doubles(npy.subarray(10 + npy.readUInt16LE(8)), 15)).toEqual(points.flat());
  const mat = await ide.export(/^MATLAB/);
  const name = mat.indexOf('p\0\0\0\0\0\0\0\x09');
  expect(doubles(mat.subarray(name + 16), 15)).toEqual(
    [0, 1, 2].flatMap((axis) => points.map((point) => point[axis])),
  );

  const svg = String(await ide.export(/^Charts SVG/));
  expect(svg).toMatch(/^<svg.*>p\[0\] \+ u\[0\]<\/text>/s);
  expect(svg).toContain('optimal, 14.00000 (minimize integral(sumsq(u)))');
  const legend = [...svg.matchAll(/fill: (rgb[^;]*);[^>]*>— (u[^<]*)</g)].map(([, colour, text]) => [
    colour,
    text,
  ]);
  expect(legend.map(([, text]) => text)).toEqual(['u[0]', 'u[1]  - - bound', 'u[2]']);
  const bounds = (await ide.traces('u against time')).filter(({ name }) => name.startsWith('bound'));
  expect(bounds).toMatchObject([{ name: 'bound of u[1]', y: [2.5, 2.5], line: { color: '#e8751a' } }]);
  expect(legend[1][0]).toBe('rgb(232, 117, 26)');
  const sizeOf = (png: Buffer) => [png.readUInt32BE(16), png.readUInt32BE(20)];
  expect(sizeOf(await ide.export(/^Charts PNG/))).toEqual([1440, 1140]);
  const { width, height } = (await page.locator('.stage').boundingBox())!;
  expect(sizeOf(await ide.export(/^Scene PNG/))).toEqual([Math.floor(width), Math.floor(height)]);

  const played = await ide.played(await ide.export(/^Playback/));
  expect(Math.abs(played.width - width)).toBeLessThan(2);
  expect(played.seconds).toBeGreaterThan(3);
});

test('the problem is exported for other tools, and its labels stay text everywhere', async ({
  ide,
  page,
}) => {
  const label = String.raw`<a href=x>b</a> $\href{x}{y} }^{ %`;
  const source = `${SPACE}always: p[0] <= 9 as ${JSON.stringify(label)}\nconst b = 9\nplot if t <b and 9> t then 1 else 0\n`;
  await ide.open(link(source));
  await ide.expectOptimum(14);
  // Plotly would read this name as a tag for bold type.
  const title = /class="y2title"[^>]*>(.*?)<\/text>/.exec(String(await ide.export(/^Charts SVG/)))![1];
  expect(title).toBe('if t &#60;b and 9&#62; t then 1 else 0');
  await ide.tab('Constraints');
  await expect(page.locator('.constraints code').first()).toHaveText(label);
  await ide.tab('Math');
  await expect(page.getByTitle('Line 10').locator('.katex-html')).toBeVisible();
  await expect(page.locator('main a, .katex-error')).toHaveCount(0);

  const file = test.info().outputPath('problem.ocp');
  await writeFile(file, source);
  for (const target of ['CasADi', 'OpenSCvx', 'LaTeX']) {
    const written = execFileSync(
      process.execPath,
      ['bin/brachis.js', 'convert', file, '--to', target.toLowerCase()],
      { stdio: 'pipe' },
    );
    expect(String(await ide.export(new RegExp(`^${target}`)))).toBe(String(written));
  }

  await ide.typeAtEnd('eventually: p[0] >= 1');
  await ide.command('export casadi');
  await expect(page.getByRole('alert').filter({ hasText: 'CasADi' })).toHaveText(
    /could not be exported.*Line 13: .*eventually/s,
  );
});

test('a trajectory is exported for a drone and a robot, and what an ephemeris lacks is named', async ({
  ide,
  page,
}) => {
  const scripts: string[] = [];
  page.on('request', (request) => scripts.push(request.url()));
  const lines =
    'export crazyflie(p) with length_unit = "m"\nexport joint_trajectory(p) with names = ["a", "b", "c"]';
  await ide.open(link(SPACE + lines));
  await ide.expectOptimum(14);

  const pieces = parseCsv(await ide.export(/^Crazyflie/));
  expect(pieces['x^1'][0]).toBeCloseTo(3, 3);
  await expect(page.getByText(/2 pieces over 1 s\. They are within \S+ m of/)).toBeVisible();
  expect(scripts.filter((url) => url.includes('mcap'))).toEqual([]);
  expect(String(await ide.export(/^ROS 2 bag/))).toContain('trajectory_msgs/msg/JointTrajectory');
  expect(scripts.filter((url) => url.includes('mcap'))).toHaveLength(1);

  await ide.button('Export').click();
  await ide.button(/^CCSDS OEM/).click();
  await expect(page.getByText(/No state is plainly a position/)).toBeVisible();
});
