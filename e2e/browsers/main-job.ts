// The main job in a browser that Playwright does not drive: `npm run test:firefox`, `npm run test:webkit`.
import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { servePage } from '../../scripts/serve-page.js';
import { roundDisc } from '../support/problems';
import type { Driver } from './driver';

/** It only catches hangs. */
const PATIENCE_MS = 120_000;
const ARM_OPTIMUM = 29.56;
const MARS_FUEL = 399.35;

const engine = process.argv[2] === 'webkit' ? await import('./webkit') : await import('./firefox');
const server = await servePage();
let browser: Driver | undefined;

/** Waits for an expression in the page to give a value that passes. */
async function until(expression: string, passes: (value) => unknown = Boolean) {
  let value: unknown;
  for (const began = Date.now(); Date.now() - began < PATIENCE_MS; await setTimeout(150)) {
    value = await browser!.evaluate(expression);
    if (value != null && passes(value)) return value as never;
  }
  const status = await browser!.evaluate(`document.querySelector('[role=status]')?.textContent`);
  return assert.fail(`${expression} is still ${JSON.stringify(value)}, and the status is "${status}"`);
}

async function optimum(expected: number, tolerance: number): Promise<number> {
  const read = (text: string) => Number(/^optimal (\S+)$/.exec(text)?.[1]);
  return read(
    await until(
      `document.querySelector('[role=status]')?.textContent`,
      (text) => Math.abs(read(text) / expected - 1) < tolerance,
    ),
  );
}

const elementWith = (selector: string, text: string) =>
  `[...document.querySelectorAll('${selector}')].find((e) => (e.getAttribute('aria-label') ?? e.textContent).replaceAll('\\u00a0', ' ').startsWith('${text}'))`;

/** Once it has stopped moving. */
async function middleOf(element: string): Promise<[number, number]> {
  let last = '';
  const isStill = (box: number[]) => last === (last = box.join());
  return until(
    `((r) => r && [r.x + r.width / 2, r.y + r.height / 2])(${element}?.getBoundingClientRect())`,
    isStill,
  );
}

async function click(label: string) {
  await browser!.pointer(await middleOf(elementWith('button', label)), 'down', 'up');
}

async function open(address: string) {
  await browser!.goto('about:blank');
  await browser!.goto(address);
}

async function step(name: string, run: () => Promise<unknown>) {
  await run();
  console.log(`ok: ${name}`);
}

/** The number of the scene's pixels that have a clear colour, in its exported picture. */
const COLOURED = `createImageBitmap(window.saved).then((image) => {
  const context = Object.assign(document.createElement('canvas'), { width: image.width, height: image.height }).getContext('2d');
  context.drawImage(image, 0, 0);
  const { data } = context.getImageData(0, 0, image.width, image.height);
  return data.filter((red, i) => i % 4 === 0 && Math.abs(data[i + 2] - red) > 90).length;
})`;

/** Leaves the file in `window.saved`, and keeps the browser from asking where to put it. */
async function exportAs(label: string) {
  await browser!.evaluate(
    `void (window.saved = null, URL.createObjectURL = (blob) => (window.saved = blob, '#'), HTMLAnchorElement.prototype.click = () => {})`,
  );
  await click('Export');
  await browser!.pointer(await middleOf(elementWith('dialog button', label)), 'down', 'up');
  await until('window.saved?.size');
}

try {
  browser = await engine.start();
  let seen = NaN;

  await step('the first visit solves the Mars landing, and draws it', async () => {
    await open(server.url);
    await optimum(MARS_FUEL, 2e-3);
    await middleOf(elementWith('button', 'Move start'));
    await until(`document.querySelectorAll('.side-column .js-line').length`);
    await exportAs('Scene');
    await until(COLOURED, (count) => count > 500);
  });

  await step('Escape closes the gallery, and an example opens from it', async () => {
    await click('Examples');
    await until(`document.activeElement.type === 'search'`);
    await browser!.press('Escape');
    await until(`!document.querySelector('dialog')`);
    await click('Examples');
    await until(`document.activeElement.type === 'search'`);
    await browser!.type('obstacle');
    await click('Shortest way round');
    await optimum(roundDisc([5, 0.5], 2), 1e-3);
  });

  await step('an edit is solved', async () => {
    await browser!.pointer(await middleOf(elementWith('.view-line', 'minimize tf')), 'down', 'up');
    await browser!.press('End');
    await browser!.type(' - 1');
    await optimum(roundDisc([5, 0.5], 2) - 1, 1e-3);
  });

  await step('a drag is solved, and written into the text', async () => {
    const [x, y] = await middleOf(elementWith('button', 'Move centre'));
    await browser!.pointer([x, y], 'down', [x + 10, y - 5], [x + 20, y - 10], [x + 30, y - 15], 'up');
    const line: string = await until(
      `${elementWith('.view-line', 'param centre')}?.textContent`,
      (text) => !text.includes('0.5]'),
    );
    const centre = line.match(/[\d.]+/g)!.map(Number);
    assert.ok(centre[0] > 5.3 && centre[1] > 0.6, line);
    seen = await optimum(roundDisc(centre, 2) - 1, 1e-3);
  });

  await step('a reload and a link give the same answer', async () => {
    const stored = `new Promise((done) => { indexedDB.open('brachis').onsuccess = ({ target }) => {
      target.result.transaction('projects').objectStore('projects').getAll().onsuccess = ({ target }) => done(target.result.map((raw) => JSON.parse(raw).solution?.objective ?? 0));
    } })`;
    await until(stored, ([objective]) => Math.abs(objective / seen - 1) < 1e-5);
    await browser!.reload();
    await optimum(seen, 1e-5);
    await click('Share');
    await open(await until('location.href', (address) => address.includes('#p1=')));
    await optimum(seen, 1e-5);
  });

  await step('the CSV holds the result', async () => {
    await exportAs('CSV');
    const rows = String(await until('window.saved.text()'))
      .trim()
      .split('\n');
    const [time, x, y] = rows.at(-1)!.split(',').map(Number);
    assert.equal(rows.length, 21);
    assert.ok(Math.hypot(time - 1 - seen, x - 10, y) < 1e-4, rows.at(-1));
  });

  await step("a robot's code is loaded on demand, in the page and in its workers", async () => {
    await open(`${server.url}?example=seven-joint-arm`);
    await optimum(ARM_OPTIMUM, 1e-3);
  });
} finally {
  server.stop();
  await browser?.close();
}
