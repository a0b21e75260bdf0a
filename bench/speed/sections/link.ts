import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Browser } from '@playwright/test';
import { packagePath } from '../../../src/cli/package-path';
import { encodeLink } from '../../../src/formats/link';
import { TITLES, type Bench } from '../bench';
import { launchChromium } from '../chromium';
import { coldJob } from '../problems';
import { figure, geometricMean, median, type Report } from '../report';
import { timeLimit } from '../service';

const TITLE = 'Opening a link in a new tab';
/** Keeps the time, from the start of the navigation, at which the status first reads `optimal`. */
const STOPWATCH = `new MutationObserver(() => {
  if (document.querySelector('[role=status]')?.textContent.startsWith('optimal')) window.answeredAt ??= performance.now();
}).observe(document, { subtree: true, childList: true, characterData: true })`;

/** The built page, served from this machine to a browser with nothing cached. The link holds no solution. */
export async function link(bench: Bench): Promise<Report> {
  const { problems, repeats, against } = bench.choices;
  const checkouts = [
    { title: TITLES.chromium, root: packagePath() },
    ...(against ? [{ title: TITLES.other, root: against }] : []),
  ];
  const browser = await launchChromium();
  const times: number[][] = [];
  try {
    for (const { root } of checkouts) {
      times.push(
        await serving(root, async (url) => {
          // Untimed, so that the browser's own start is not the first problem's.
          await open(browser, url + encodeLink({ source: coldJob('dubins').source }));
          const own: number[] = [];
          for (const problem of problems) {
            const rounds: number[] = [];
            while (rounds.length < repeats)
              rounds.push(await open(browser, url + encodeLink({ source: coldJob(problem).source })));
            console.error(`${problem}: ${rounds.map((ms) => figure(ms, ' ms')).join(', ')}`);
            own.push(median(rounds));
          }
          return own;
        }),
      );
    }
  } finally {
    await browser.close();
  }
  const rows = problems.map((name, i) => [name, ...times.map((own) => figure(own[i]))]);
  const summary = checkouts.map(({ title }, k) => {
    const answered = times[k].filter(Number.isFinite);
    const range = `from ${figure(Math.min(...answered))} to ${figure(Math.max(...answered))}`;
    return {
      name: `${TITLE}, until its answer: ${title}`,
      measured: `${figure(geometricMean(answered), ' ms')}, ${range}, on ${answered.length} of ${problems.length} problems`,
    };
  });
  const heading = ['Problem', ...checkouts.map(({ title }) => title)];
  return { tables: [{ title: `${TITLE}, in ms`, rows: [heading, ...rows] }], summary, raw: times };
}

/** NaN if there is no optimum in time. */
async function open(browser: Browser, url: string): Promise<number> {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, serviceWorkers: 'block' });
  try {
    await page.addInitScript(STOPWATCH);
    await page.goto(url, { waitUntil: 'commit' });
    for (const began = performance.now(); performance.now() - began < 1000 * timeLimit.seconds;) {
      // The page's content security policy forbids what `waitForFunction` does.
      const answeredAt = await page.evaluate<number | undefined>('window.answeredAt');
      if (answeredAt) return answeredAt;
      await page.waitForTimeout(100);
    }
    return NaN;
  } finally {
    await page.close();
  }
}

async function serving<T>(root: string, work: (url: string) => Promise<T>): Promise<T> {
  if (!existsSync(join(root, 'dist'))) throw new Error(`Run \`npm run build\` in ${root} first.`);
  const server = spawn(process.execPath, [join(root, 'bin', 'brachis.js'), 'serve', '--port', '0'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  try {
    const [line] = await Promise.race([once(createInterface(server.stdout), 'line'), once(server, 'exit')]);
    const url = /http:\/\/127\.0\.0\.1:\d+\//.exec(String(line))?.[0];
    if (!url) throw new Error(`\`brachis serve\` did not start in ${root}.`);
    return await work(url);
  } finally {
    server.kill();
  }
}
