// Screenshots of the gallery's problems as they open, in both themes, and sheets of six to look through.
// `npm run sheets FOLDER` takes those that the folder lacks; with names of examples after it, it takes those.
/* global requestAnimationFrame */
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { chromium } from '@playwright/test';
import { findBrowser } from './find-browser.js';
import { fail, ROOT } from './run.js';
import { servePage } from './serve-page.js';

const THEMES = ['dark', 'light'];
const WINDOW = { width: 1280, height: 720 };
const SHEET = { width: 1920, height: 1620 };
const PER_SHEET = 6;
/** For the scene to be drawn, and the charts to say that they are busy. */
const SETTLE_MS = 500;

const [folder, ...named] = process.argv.slice(2);
if (!folder) fail('Usage: npm run sheets FOLDER [EXAMPLE...]');
const examples = readdirSync(join(ROOT, 'examples'))
  .filter((file) => file.endsWith('.ocp'))
  .map((file) => basename(file, '.ocp'));
const unknown = named.find((name) => !examples.includes(name));
if (unknown) fail(`There is no example named ${unknown}.`);
const shotOf = (name, theme) => join(folder, 'single', `${name}-${theme}.png`);
const isTaken = (name) => THEMES.every((theme) => existsSync(shotOf(name, theme)));

async function takeShots(page, name) {
  await page.emulateMedia({ colorScheme: THEMES[0] });
  await page.goto(`${server.url}?example=${name}`);
  await page.getByRole('status').getByText('optimal').waitFor();
  await page.getByRole('button', { name: 'Fit to view' }).waitFor();
  await page.locator('.view-line').first().waitFor();
  await page.getByTestId('error bar').getByText('…').waitFor({ state: 'hidden' });
  for (const colorScheme of THEMES) {
    await page.emulateMedia({ colorScheme });
    // The page hears of the change in its next frame, which on a busy machine may be long in coming.
    await page.evaluate(
      () => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))),
    );
    await page.waitForTimeout(SETTLE_MS);
    await page.locator('[aria-busy]').first().waitFor({ state: 'detached' });
    await page.screenshot({ path: shotOf(name, colorScheme) });
  }
}

async function tile(page, names, theme, number) {
  const images = names.map(
    (name) => `<img width="50%" src="data:image/png;base64,${readFileSync(shotOf(name, theme), 'base64')}">`,
  );
  await page.setContent(`<body style="margin: 0; line-height: 0">${images.join('')}</body>`);
  await page.screenshot({ path: join(folder, `${theme}-${number}.png`) });
}

mkdirSync(join(folder, 'single'), { recursive: true });
const browser = await chromium.launch({ executablePath: await findBrowser() });
const server = await servePage();
try {
  const page = await browser.newPage({ viewport: WINDOW, reducedMotion: 'reduce', serviceWorkers: 'block' });
  page.setDefaultTimeout(300_000);
  for (const name of named.length > 0 ? named : examples.filter((name) => !isTaken(name))) {
    await takeShots(page, name);
    console.log(name);
  }
  await page.goto('about:blank');
  await page.setViewportSize(SHEET);
  const taken = examples.filter(isTaken);
  for (let first = 0; first < taken.length; first += PER_SHEET) {
    const names = taken.slice(first, first + PER_SHEET);
    if (named.length > 0 && !names.some((name) => named.includes(name))) continue;
    for (const theme of THEMES) await tile(page, names, theme, 1 + first / PER_SHEET);
  }
} finally {
  server.stop();
  await browser.close();
}
