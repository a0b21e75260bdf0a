import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { chromium, type Browser } from '@playwright/test';
import { findBrowser } from '../../scripts/find-browser.js';
import type { Job, Reply } from './protocol';
import { inTime, type Service } from './service';
import { bundle, CLARABEL_WASM } from './setup';

/** An isolated page has a clock fine enough for solves of a millisecond. */
const ISOLATION = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

let executablePath: string | undefined;
export let chromiumVersion: string | undefined;

export async function launchChromium(): Promise<Browser> {
  executablePath ??= (await findBrowser()) as string;
  const browser = await chromium.launch({ executablePath });
  chromiumVersion = browser.version();
  return browser;
}

/** The bundled engine in a worker of a new headless browser. */
export async function startChromium(): Promise<Service<Job, Reply>> {
  const files = new Map<string | undefined, [string, string | Buffer]>([
    ['/', ['text/html', '<!doctype html><title>Benchmark</title>']],
    ['/main.mjs', ['text/javascript', readFileSync(await bundle('worker'))]],
    ['/clarabel.wasm', ['application/wasm', readFileSync(CLARABEL_WASM)]],
  ]);
  const server = createServer((request, response) => {
    const [type, body] = files.get(request.url) ?? ['text/plain', ''];
    response.writeHead(body ? 200 : 404, { 'Content-Type': type, ...ISOLATION }).end(body);
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');

  const browser = await launchChromium();
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  const [worker] = await Promise.all([
    page.waitForEvent('worker'),
    page.evaluate(
      `new Promise((onmessage, onerror) =>
        Object.assign((self.solver = new Worker('main.mjs', { type: 'module' })), { onmessage, onerror })).then(() => {})`,
    ),
  ]);
  return {
    ask: async (job): Promise<Reply> =>
      JSON.parse(await inTime(worker.evaluate<string>(`run(${JSON.stringify(job)})`))) as Reply,
    stop: async (): Promise<void> => {
      await browser.close();
      server.close();
    },
  };
}
