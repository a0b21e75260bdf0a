import { expect, link, test, type Ide } from './support/ide';

/** Two handles tell the test where the scene's coordinates are on the screen. */
const sceneOf = (z: string, figures: string) => `param low = [0, 0${z}]
param high = [12, 12${z}]
time 0 to 1
state s
s' = 1
initial: s == 0
show point(low), point(high)
show ${figures}
`;

/** For each place, whether something coloured or dark is drawn within two pixels of it. The grid is pale grey. */
async function inked(ide: Ide, places: number[][]) {
  await ide.sceneDrawn();
  const [low, high] = await Promise.all(
    ['low', 'high'].map((name) => ide.button(`Move ${name}`).boundingBox()),
  );
  const pixels = places.map(([x, y]) => [
    low!.x + low!.width / 2 + ((high!.x - low!.x) * x) / 12,
    low!.y + low!.height / 2 + ((high!.y - low!.y) * y) / 12,
  ]);
  return ide.page.evaluate(
    async ([base64, pixels]) => {
      const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
      const image = await createImageBitmap(new Blob([bytes]));
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d')!;
      context.drawImage(image, 0, 0);
      return pixels.map(([x, y]) => {
        const { data } = context.getImageData(x - 2, y - 2, 5, 5);
        return data.some(
          (red, i) =>
            i % 4 === 0 && (red < 90 || Math.abs(red - data[i + 2]) + Math.abs(red - data[i + 1]) > 35),
        );
      });
    },
    [(await ide.page.screenshot()).toString('base64'), pixels],
  );
}

for (const [dimension, z, attitude] of [
  ['2D', '', 's * pi / 2'],
  ['3D', ', 0', '[cos(s * pi / 4), 0, 0, sin(s * pi / 4)]'],
]) {
  test(`in ${dimension}, figures stand where the text puts them, and follow the cursor`, async ({
    ide,
    page,
  }) => {
    const figures = `box([3, 9${z}], [4, 1${z}], ${attitude}), arrow([7, 7${z}], [4 * s, 4${z}]),
      link([1, 1${z}], [4, 1${z}], [4, 4 + s${z}]), cone([9, 3${z}], [1 - s, s${z}], 0.3),
      body([1, 6${z}], ${attitude.replace(/\bs\b/g, '1')})`;
    await page.addInitScript(() => {
      const written = (window.written = {});
      const { fillText } = CanvasRenderingContext2D.prototype;
      CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
        // The upright axis is numbered along the left edge.
        written[x < 10 ? `up ${text}` : `along ${text}`] = { x, y };
        fillText.call(this, text, x, y);
      };
    });
    await ide.open(link(sceneOf(z, figures)));
    await expect(ide.status).toContainText('optimal');
    if (z) await ide.button('Top').click();
    // An edge of the cone, two units from its apex.
    const [along, across] = [2 * Math.cos(0.3), 2 * Math.sin(0.3)];
    const places = {
      "the box's end, turned": [3, 11],
      "the box's end, unturned": [5, 9],
      "the cone's edge, turned": [9 + across, 3 + along],
      "the cone's edge, unturned": [9 + along, 3 + across],
      "the arrow's last shaft": [10, 10],
      'beyond the arrow': [11.6, 11.4],
      'the first bar': [2.5, 1],
      'the second bar': [4, 3],
      "the body's nose": [1, 6.45],
      'beside the body': [1.5, 6],
      'between the ends of the linkage': [2.5, 3],
    };
    const drawn = async () => {
      const found = await inked(ide, Object.values(places));
      return Object.keys(places).filter((_, i) => found[i]);
    };
    const always = ["the arrow's last shaft", 'the first bar', 'the second bar', "the body's nose"];
    await expect.poll(drawn).toEqual(["the box's end, turned", "the cone's edge, turned", ...always]);
    await page.getByRole('slider', { name: 'Time' }).fill('0');
    await expect.poll(drawn).toEqual(["the box's end, unturned", "the cone's edge, unturned", ...always]);

    // The grid's numbers stand beside their lines: 4 pixels to the right, and 7 above.
    const written = await page.evaluate(() => window.written);
    const stage = (await page.locator('.stage').boundingBox())!;
    const origin = (await ide.button('Move low').boundingBox())!;
    const corner = (await ide.button('Move high').boundingBox())!;
    const unit = (corner.x - origin.x) / 12;
    const [left, bottom] = [origin.x + origin.width / 2 - stage.x, origin.y + origin.height / 2 - stage.y];
    expect(Math.abs(written['along 10'].x - 4 - (left + 10 * unit))).toBeLessThan(1.5);
    expect(Math.abs(written['up 10'].y + 7 - (bottom - 10 * unit))).toBeLessThan(1.5);
  });
}

test('vehicles, STL files, planets, rings, outlines and scaled arrows are drawn at their sizes', async ({
  ide,
  page,
}) => {
  await ide.recordCanvasTexts();
  const wedge =
    'solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 3 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid a\n';
  for (const [z, upright] of [
    ['', '[0, 1]'],
    [', 0', '[0, 1, 0]'],
  ]) {
    const figures = `body([1, 1${z}], ${upright}, "rocket", 4), body([4, 1${z}], ${upright}, "parts/wedge.stl") with color = blue
      show planet([9, 3${z}], 1.5) with label = "home", ring([3, 9${z}], ${upright}, 1)
      show box([7, 9${z}], 2) with outline, color = red, arrow([11, 7${z}], [0, 3400${z}]) with label = "thrust"`;
    await ide.open(link(sceneOf(z, figures)));
    const [chooser] = await Promise.all([
      page.waitForEvent('filechooser'),
      ide.button('Attach parts/wedge.stl').click(),
    ]);
    await chooser.setFiles({ name: 'wedge.stl', mimeType: 'model/stl', buffer: Buffer.from(wedge) });
    await expect(page.getByRole('list', { name: 'Findings' })).toBeHidden();
    if (z) await ide.button('Top').click();
    // A tenth of the scene's diagonal, to one digit, so the arrow is 1.7 long.
    await expect(page.locator('.scene-legend')).toHaveText('thrust × 5e-4');
    const drawn = [
      [1, 4.6],
      [3.9, 3],
      [9, 1.8],
      [4.25, 9],
      [8, 9],
      [11, 8.4],
    ];
    const clear = [
      [1, 5.5],
      [4, 4.6],
      [9, 1],
      [3.5, 9.7],
      [7, 9],
      [11, 9.3],
    ];
    await expect
      .poll(() => inked(ide, [...drawn, ...clear]))
      .toEqual([...drawn.map(() => true), ...clear.map(() => false)]);
    expect(await ide.canvasTexts()).toContain('home');
  }
});

test('the colour bar says what it shows, in the picture too; the camera follows; a pane fills the window', async ({
  ide,
  page,
}) => {
  await ide.recordCanvasTexts();
  const legend = page.locator('.scene-legend');
  await ide.open(link(sceneOf('', 'path([12 * s^2, 6]), circle([6, 6], 1)')));
  await expect(legend).toHaveText('length per unit of t 024');
  await ide.typeAtEnd('show path([12 * s, 3]) with color_by = 17 + 23 * s');
  await expect(legend).toHaveText('17 + 23 * s 1740');
  await ide.export(/^Scene PNG/);
  expect(await ide.canvasTexts()).toEqual(expect.arrayContaining(['17 + 23 * s:  17', '40']));

  await ide.button('Fill the window with the scene').click();
  await expect.poll(async () => (await page.locator('.stage').boundingBox())!.width).toBe(1280);
  await ide.button('Follow with the camera').click();
  await page.getByRole('slider', { name: 'Time' }).fill('0.5');
  await expect(page.getByTestId('place')).toHaveText('at [3, 6]');
  const [low, high, stage] = await Promise.all(
    [ide.button('Move low'), ide.button('Move high'), page.locator('.stage')].map((part) =>
      part.boundingBox(),
    ),
  );
  expect(low!.x + 12 + (high!.x - low!.x) / 4).toBeCloseTo(stage!.width / 2, 0);
  expect((low!.y + high!.y) / 2 + 12).toBeCloseTo(stage!.y + stage!.height / 2, 0);
  await page.keyboard.press('Escape');
  await expect(ide.line('param low')).toBeVisible();
  for (const [name, pane] of [
    ['text', page.getByRole('region', { name: 'Problem' })],
    ["solver's panel", page.locator('.dock')],
    ['side pane', page.locator('.side-column')],
  ] as const) {
    await ide.button(`Fill the window with the ${name}`).click();
    await expect.poll(async () => (await pane.boundingBox())!.width).toBe(1280);
    await ide.button('Show all panes').click();
  }
});
