// Records the README's animation from the built page: an example's iterations, and then the flight of its answer.
/* global document, Blob, FileReader, Image */
import { Buffer } from 'node:buffer';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from '@playwright/test';
import gifenc from 'gifenc';
import { findBrowser } from './find-browser.js';
import { ROOT } from './run.js';
import { servePage } from './serve-page.js';

const EXAMPLE = process.argv[2] ?? 'six-dof-descent';
const SIZE = { width: 1280, height: 720 };
const FRAME_MS = 70;
/** Frames for each iteration: the early ones move the most. */
const framesFor = (iteration) => Math.max(1, 7 - iteration);
const FLIGHT_FRAMES = 28;
/** The last of the 256 colours stands for a pixel that has not changed. */
const UNCHANGED = 255;

/** Scrubbing, and not playing, gives the same frames on a slow machine. */
async function record(page) {
  const frames = [];
  async function take(slider, value, delay = FRAME_MS) {
    await page.getByRole('slider', { name: slider }).fill(String(Number(value.toFixed(4))));
    await page.getByRole('slider', { name: slider }).blur();
    await page.waitForTimeout(400);
    const rgba = await page.evaluate(
      async ([png, size]) => {
        const image = Object.assign(new Image(), { src: `data:image/png;base64,${png}` });
        await image.decode();
        const context = Object.assign(document.createElement('canvas'), size).getContext('2d');
        context.drawImage(image, 0, 0);
        const reader = new FileReader();
        reader.readAsDataURL(new Blob([context.getImageData(0, 0, size.width, size.height).data]));
        await new Promise((read) => (reader.onload = read));
        return reader.result.split(',')[1];
      },
      [(await page.screenshot()).toString('base64'), SIZE],
    );
    frames.push({ pixels: new Uint8Array(Buffer.from(rgba, 'base64')), delay });
  }
  const last = Number(await page.getByRole('slider', { name: 'Iterate' }).getAttribute('max'));
  for (let iteration = 0; iteration < last; iteration += iteration < 10 ? 1 : 3) {
    for (let part = 0; part < framesFor(iteration); part++)
      await take('Iterate', iteration + part / framesFor(iteration), iteration + part === 0 ? 600 : FRAME_MS);
  }
  await take('Iterate', last, 900);
  for (let k = 0; k <= FLIGHT_FRAMES; k++)
    await take('Time', k / FLIGHT_FRAMES, k === FLIGHT_FRAMES ? 1500 : FRAME_MS);
  return frames;
}

function encode(frames) {
  const sample = Buffer.concat([0, frames.length >> 2, frames.length - 1].map((k) => frames[k].pixels));
  const palette = gifenc.quantize(new Uint8Array(sample), UNCHANGED);
  const padded = Array.from({ length: 256 }, (_, i) => palette[i] ?? [0, 0, 0]);
  // One call for all frames, as its cache of nearest colours would otherwise differ from frame to frame.
  const all = gifenc.applyPalette(new Uint8Array(Buffer.concat(frames.map(({ pixels }) => pixels))), palette);
  const area = SIZE.width * SIZE.height;
  const gif = gifenc.GIFEncoder();
  frames.forEach(({ delay }, k) => {
    const changes = all
      .subarray(k * area, (k + 1) * area)
      .map((index, i) => (index === all[(k - 1) * area + i] ? UNCHANGED : index));
    const options = {
      delay,
      dispose: 1,
      transparent: k > 0,
      transparentIndex: UNCHANGED,
      palette: k === 0 ? padded : undefined,
    };
    gif.writeFrame(changes, SIZE.width, SIZE.height, options);
  });
  gif.finish();
  return gif.bytes();
}

const browser = await chromium.launch({ executablePath: await findBrowser() });
const server = await servePage();
try {
  const page = await browser.newPage({ viewport: SIZE, colorScheme: 'dark', reducedMotion: 'reduce' });
  await page.goto(`${server.url}?example=${EXAMPLE}`);
  // The time that the solve took says more of this machine than of the solver.
  await page.addStyleTag({ content: '.effort { visibility: hidden }' });
  const solved = () => page.getByTestId('error bar').getByText(/\d/).waitFor({ timeout: 300_000 });
  await solved();
  // The first solve of a page is slow, and skips drawing some iterates.
  await page.getByRole('button', { name: 'Solve', exact: true }).click();
  await page.waitForTimeout(500);
  await solved();
  await page.mouse.move(0, 0);
  writeFileSync(join(ROOT, 'docs', 'convergence.gif'), encode(await record(page)));
} finally {
  server.stop();
  await browser.close();
}
