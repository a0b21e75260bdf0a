import { readFile } from 'node:fs/promises';
import { deflateRawSync } from 'node:zlib';
import AxeBuilder from '@axe-core/playwright';
import { test as base, expect, type Page } from '@playwright/test';
import { servePage } from '../../scripts/serve-page.js';
import { IDLE_MS } from '../../workers/idle';

export { expect };

/** Made with Node's own deflate, as the format's description says, and not by the page's code. */
export function link(source: string, rest = {}) {
  return `#p1=${deflateRawSync(JSON.stringify({ source, ...rest })).toString('base64url')}`;
}

export function parseCsv(bytes: Buffer) {
  const [names, ...rows] = String(bytes)
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return Object.fromEntries(names.map((name, i) => [name, rows.map((row) => Number(row[i]))]));
}

/** The page, as a user works it. It also collects what must never happen. */
export class Ide {
  readonly faults: string[] = [];
  readonly status;
  /** An idle solver warms itself up, which would take seconds of a core from each page of each test. */
  warmsUp = false;

  constructor(
    readonly page: Page,
    readonly site: string,
  ) {
    this.status = page.getByRole('status');
    // Playwright intercepts file dialogs only once something listens, and a key press could outrun that.
    page.on('filechooser', () => {});
    page.on('worker', (worker) => {
      if (this.warmsUp || !worker.url().includes('solver')) return;
      const neverIdle = (idleMs) => {
        const { setTimeout } = self;
        self.setTimeout = (run, ms) => (ms === idleMs ? 0 : setTimeout(run, ms));
      };
      // It may have ended by now.
      worker.evaluate(neverIdle, IDLE_MS).catch(() => {});
    });
    page.on('pageerror', (error) => this.faults.push(error.message));
    page.on(
      'console',
      (message) => /Content.Security.Policy/i.test(message.text()) && this.faults.push(message.text()),
    );
    page.on('request', (request) => {
      const url = request.url();
      if (!url.startsWith(site) && !/^(data|blob):/.test(url)) this.faults.push(`A request for ${url}`);
    });
  }

  async open(address: string) {
    // Going from one fragment to another would not load the page again.
    if (this.page.url() !== 'about:blank') await this.page.goto('about:blank');
    return this.page.goto(this.site + address);
  }

  /** Not a number unless the status is optimal. */
  async optimum() {
    return Number(/^optimal (\S+)$/.exec((await this.status.textContent()) ?? '')?.[1]);
  }

  async expectOptimum(value: number, tolerance = 1e-5) {
    const error = async () => Math.abs((await this.optimum()) / value - 1);
    await expect.poll(error, { message: `optimal ${value}`, intervals: [100] }).toBeLessThan(tolerance);
  }

  button(name: string | RegExp) {
    return this.page.getByRole('button', { name, exact: true });
  }

  tab(name: string) {
    return this.page.getByRole('tab', { name }).click();
  }

  line(text: string) {
    return this.page.locator('.view-line', { hasText: text }).first();
  }

  /** The middle of the first `word` on the editor's first line that holds `lineText`. */
  async pointAt(lineText: string, word: string): Promise<[number, number]> {
    // Monaco replaces a line's element as it draws, so finding and measuring are one step.
    const point = await this.page.waitForFunction(
      ([lineText, word]) => {
        const textOf = (line) => line.textContent.replaceAll('\u00a0', ' ');
        const line = [...document.querySelectorAll('.view-line > span')].find((line) =>
          textOf(line).includes(lineText),
        );
        if (!line || document.fonts.status !== 'loaded') return false;
        const { left, top, width, height } = line.getBoundingClientRect();
        return [
          left + (width * (textOf(line).indexOf(word) + word.length / 2)) / textOf(line).length,
          top + height / 2,
        ];
      },
      [lineText, word],
    );
    return point.jsonValue();
  }

  /** Double-clicks a word and types over it. */
  async retype(lineText: string, word: string, replacement: string) {
    // On a busy machine, Monaco may take the two clicks for single ones.
    await expect(async () => {
      await this.page.mouse.dblclick(...(await this.pointAt(lineText, word)));
      await expect(this.page.locator('.selected-text')).not.toHaveCount(0, { timeout: 3000 });
    }).toPass({ timeout: 60_000 });
    await this.page.keyboard.type(replacement);
  }

  async typeAtEnd(text: string) {
    await this.page.locator('.view-lines').click();
    await this.page.keyboard.press('ControlOrMeta+End');
    await this.page.keyboard.type(text);
  }

  /** The middle of a handle, in the window. */
  async handleAt(name: string): Promise<[number, number]> {
    await this.button(`Move ${name}`).hover();
    const { x, y, width, height } = (await this.button(`Move ${name}`).boundingBox())!;
    return [x + width / 2, y + height / 2];
  }

  /** The width and the length in seconds of a video. It leaves the page, whose policy allows no media. */
  async played(video: Buffer) {
    await this.page.goto('about:blank');
    return this.page.evaluate(async (base64) => {
      const element = Object.assign(document.createElement('video'), {
        muted: true,
        src: `data:video/webm;base64,${base64}`,
      });
      element.playbackRate = 16;
      await element.play();
      await new Promise((resolve) => (element.onended = resolve));
      return { width: element.videoWidth, seconds: element.currentTime };
    }, video.toString('base64'));
  }

  /** From the next load on, keeps what is written on any canvas in `window.canvasTexts`. */
  recordCanvasTexts() {
    return this.page.addInitScript(() => {
      const texts = (window.canvasTexts = new Set());
      const { fillText } = CanvasRenderingContext2D.prototype;
      CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
        texts.add(text);
        fillText.call(this, text, x, y);
      };
    });
  }

  canvasTexts(): Promise<string[]> {
    return this.page.evaluate(() => [...window.canvasTexts]);
  }

  async openFiles(files) {
    const [chooser] = await Promise.all([this.page.waitForEvent('filechooser'), this.command('open files')]);
    await chooser.setFiles(files);
  }

  async download(start: () => Promise<unknown>) {
    const [download] = await Promise.all([this.page.waitForEvent('download'), start()]);
    return readFile(await download.path());
  }

  /** The problem, as Save writes it. */
  async text() {
    return String(await this.download(() => this.page.keyboard.press('ControlOrMeta+s')));
  }

  async export(name: RegExp) {
    await this.button('Export').click();
    return this.download(() => this.button(name).click());
  }

  async command(words: string) {
    await this.page.keyboard.press('ControlOrMeta+k');
    await this.page.getByLabel('Find a command').fill(words);
    await this.page.keyboard.press('Enter');
  }

  /** Axe finds nothing serious in the page, or in a part of it. */
  async expectAccessible(part = 'html') {
    // Dialogs and panes load when they are first opened.
    await this.page.locator(part).first().waitFor();
    const { violations } = await new AxeBuilder({ page: this.page }).include(part).setLegacyMode().analyze();
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    expect(serious.map(({ id, nodes }) => [id, nodes.map(({ html }) => html)])).toEqual([]);
  }

  async expectAccessibleInBothThemes(part: string) {
    for (const colorScheme of ['dark', 'light'] as const) {
      await this.page.emulateMedia({ colorScheme });
      await expect(this.page.locator('html')).toHaveCSS('color-scheme', colorScheme);
      await this.expectAccessible(part);
    }
  }

  clipboard() {
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  /** What Plotly holds for the chart with this label, once it is in view and drawn. */
  async traces(label: string) {
    const chart = this.page.getByRole('img', { name: label, exact: true });
    await chart.evaluate((element) => element.scrollIntoView({ block: 'nearest' }));
    return chart.locator('.js-plotly-plot').evaluate((plot) => plot.data);
  }

  /** The scene is built in one task, and drawn in the frame after it. A change in between waits for the next round. */
  async sceneDrawn() {
    for (let round = 0; round < 3; round++)
      await this.page.evaluate(() => new Promise((drawn) => setTimeout(() => requestAnimationFrame(drawn))));
  }

  /** How many of the scene's pixels are clearly blue, or orange to red, or a pale grey as the grid and ghosts are. */
  async colouredPixels(hue: 'blue' | 'warm' | 'grey' = 'blue') {
    const picture = await this.page
      .locator('.stage')
      .screenshot({ style: '.scene > :not(.stage) { display: none }' });
    return this.page.evaluate(
      async ([bytes, hue]) => {
        const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
        const context = new OffscreenCanvas(image.width, image.height).getContext('2d')!;
        context.drawImage(image, 0, 0);
        const { data } = context.getImageData(0, 0, image.width, image.height);
        const shows = {
          blue: (red, blue) => blue - red > 110,
          warm: (red, blue) => red - blue > 45,
          grey: (red, blue) => red > 170 && red < 250 && Math.abs(blue - red) < 20,
        }[hue];
        return data.filter((red, i) => i % 4 === 0 && shows(red, data[i + 2])).length;
      },
      [[...picture], hue],
    );
  }
}

export const test = base.extend<{ ide: Ide }, { site: string }>({
  site: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const { url, stop } = await servePage();
      await use(url);
      stop();
    },
    { scope: 'worker' },
  ],
  ide: async ({ page, site }, use) => {
    const ide = new Ide(page, site);
    await use(ide);
    expect(ide.faults).toEqual([]);
  },
});
