// Measures the built page: its size, its longest task in a solve, its rate under a drag, and what 300 edits leave.
// `npm run bench:page -- [size] [typing] [drag] [robot] [memory]`. It exits with 1 if memory grows.
/* global window, document, WebGL2RenderingContext, MutationObserver, performance */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateRawSync, gzipSync } from 'node:zlib';
import { chromium } from '@playwright/test';
import { findBrowser } from './find-browser.js';
import { ROOT } from './run.js';
import { servePage } from './serve-page.js';

const LARGEST_EXAMPLE = 'drone-camera';
const ROBOT_EXAMPLE = 'seven-joint-arm';
const EDITS = { warmUp: 50, measured: 300 };
/** Compiled code and the editor's undo history grow a little. */
const MOST_GROWTH = 0.15;
const DRAG_MS = 5000;

const optimal = (page) => page.getByRole('status').getByText('optimal').waitFor({ timeout: 300_000 });

async function open(address, prepare) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, serviceWorkers: 'block' });
  if (prepare) await page.addInitScript(prepare);
  await page.goto(server.url + address);
  await optimal(page);
  await page.locator('.view-lines').click();
  await page.keyboard.press('ControlOrMeta+End');
  await page.waitForTimeout(4000);
  return page;
}

/** What has arrived by the first result, less the solver, while the lazy views are held back. */
async function size() {
  const page = await browser.newPage({ serviceWorkers: 'block' });
  await page.route(/\/(Editor|Scene|plotly)[^/]*\.(js|css)$/, () => {});
  const bodies = [];
  page.on(
    'response',
    (response) =>
      /(solver|analysis)\.worker|worker-code|\.wasm$/.test(response.url()) || bodies.push(response.body()),
  );
  await page.goto(server.url);
  await optimal(page);
  const bytes = (await Promise.all(bodies)).reduce((sum, body) => sum + gzipSync(body).length, 0);
  console.log(`before the editor, charts and scene: ${Math.round(bytes / 1000)} kB gzipped`);
  await page.close();
}

async function typing() {
  const page = await open(`?example=${LARGEST_EXAMPLE}`);
  await browser.startTracing(page, { categories: ['toplevel'] });
  await page.keyboard.press('ControlOrMeta+Enter');
  await optimal(page);
  // Slowly enough that each key starts a solve, which the next one interrupts.
  await page.keyboard.type('# typed while it solves', { delay: 350 });
  await optimal(page);
  const { traceEvents } = JSON.parse(await browser.stopTracing());
  const threads = traceEvents.filter(({ args }) => args?.name === 'CrRendererMain');
  const tasks = traceEvents.filter(
    ({ name, pid, tid, tdur }) =>
      name.endsWith('RunTask') && tdur && threads.some((main) => main.pid === pid && main.tid === tid),
  );
  const longest = (key) => Math.round(tasks.reduce((most, task) => Math.max(most, task[key]), 0) / 1000);
  const long = tasks.filter(({ tdur }) => tdur > 50_000).length;
  console.log(
    `${LARGEST_EXAMPLE}: longest task ${longest('tdur')} ms of CPU, ${longest('dur')} ms by the clock; ${long} of ${tasks.length} over 50 ms of CPU`,
  );
  await page.close();
}

/** Drags a handle about for a while, and prints the rate of solved updates. */
async function dragAbout(page, example, handle, pixels) {
  await page.getByRole('button', { name: `Move ${handle}` }).hover();
  const { x, y } = await page.getByRole('button', { name: `Move ${handle}` }).boundingBox();
  await page.evaluate(() => {
    const status = document.querySelector('[role=status]');
    const seen = (window.objectives = new Set());
    new MutationObserver(() => seen.add(status.textContent.split(' ')[1])).observe(status, {
      subtree: true,
      characterData: true,
    });
  });
  await page.mouse.down();
  const began = performance.now();
  let moves = 0;
  while (performance.now() - began < DRAG_MS)
    await page.mouse.move(x + pixels * Math.sin(++moves / 9), y - (pixels / 3) * Math.cos(moves / 13));
  const rate = (count) => ((1000 * count) / DRAG_MS).toFixed(1);
  console.log(
    `${example}: ${rate(await page.evaluate(() => window.objectives.size))} solved updates a second, of ${rate(moves)} moves`,
  );
  await page.mouse.up();
  return page.evaluate(() => window.objectives.size);
}

async function drag() {
  const page = await open('?example=obstacle');
  await dragAbout(page, 'obstacle', 'centre', 60);
  await page.close();
}

/** In seconds, of every thread of the pages and their workers. Unlike the clock, it holds on a busy machine. */
async function cpuTime() {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send('SystemInfo.getProcessInfo');
  return processInfo.reduce((sum, { type, cpuTime }) => sum + (type === 'renderer' ? cpuTime : 0), 0);
}

/** The first answer is timed from the start of the page's loading, with nothing cached. */
async function robot() {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, serviceWorkers: 'block' });
  const idle = await cpuTime();
  await page.goto(`${server.url}?example=${ROBOT_EXAMPLE}`);
  await page.waitForFunction(
    () => document.querySelector('[role=status]')?.textContent.startsWith('optimal'),
    null,
    { polling: 20, timeout: 300_000 },
  );
  const first = (await page.evaluate(() => performance.now())) / 1000;
  console.log(
    `${ROBOT_EXAMPLE}: first answer after ${first.toFixed(1)} s, and ${((await cpuTime()) - idle).toFixed(1)} s of the page's CPU`,
  );
  await page.waitForTimeout(8000);
  const before = await cpuTime();
  const updates = await dragAbout(page, ROBOT_EXAMPLE, 'goal', 24);
  console.log(
    `${ROBOT_EXAMPLE}: ${(updates / ((await cpuTime()) - before)).toFixed(1)} solved updates for each second of the page's CPU`,
  );
  await page.close();
}

function countGpuObjects() {
  const live = (window.gpuObjects = new Set());
  const { prototype } = WebGL2RenderingContext;
  for (const kind of ['Buffer', 'Texture', 'VertexArray', 'Program', 'Framebuffer']) {
    const [create, remove] = [prototype[`create${kind}`], prototype[`delete${kind}`]];
    prototype[`create${kind}`] = function () {
      const object = create.call(this);
      live.add(object);
      return object;
    };
    prototype[`delete${kind}`] = function (object) {
      live.delete(object);
      remove.call(this, object);
    };
  }
}

/** A function that sends protocol commands to the solver's worker, which Playwright has no session for. */
async function solverSession(session) {
  const { targetInfos } = await session.send('Target.getTargets');
  const { targetId } = targetInfos.find(({ url }) => url.includes('solver.worker'));
  const { sessionId } = await session.send('Target.attachToTarget', { targetId });
  const waiting = [];
  session.on('Target.receivedMessageFromTarget', ({ message }) => {
    const { id, result } = JSON.parse(message);
    waiting[id]?.(result);
  });
  return (method, params) =>
    new Promise((resolve) => {
      const message = JSON.stringify({ id: waiting.push(resolve) - 1, method, params });
      void session.send('Target.sendMessageToTarget', { sessionId, message });
    });
}

async function heapOf(send) {
  await send('HeapProfiler.collectGarbage');
  return Math.round((await send('Runtime.getHeapUsage')).usedSize / 1024);
}

async function wasmOf(send) {
  const objectGroup = 'memories';
  const prototype = await send('Runtime.evaluate', {
    expression: 'WebAssembly.Memory.prototype',
    objectGroup,
  });
  const { objects } = await send('Runtime.queryObjects', {
    prototypeObjectId: prototype.result.objectId,
    objectGroup,
  });
  const functionDeclaration =
    'function () { return this.reduce((sum, { buffer }) => sum + buffer.byteLength, 0); }';
  const { result } = await send('Runtime.callFunctionOn', {
    objectId: objects.objectId,
    functionDeclaration,
  });
  await send('Runtime.releaseObjectGroup', { objectGroup });
  return result.value / 1024;
}

async function memory() {
  // Only a 3D scene is drawn with WebGL.
  const scene = 'show path(concat(p, [0])), sphere(concat(centre, [0]), radius)\n';
  const source = readFileSync(join(ROOT, 'examples', 'obstacle.ocp'), 'utf8').replace(/^show[^]*/m, scene);
  const page = await open(
    `#p1=${deflateRawSync(JSON.stringify({ source })).toString('base64url')}`,
    countGpuObjects,
  );
  const session = await page.context().newCDPSession(page);
  const solver = await solverSession(session);
  let edits = 0;
  const measureAfter = async (count) => {
    for (let i = 0; i < count; i++) {
      // Each is a new expression, and so new kernels. The status goes to "solving" with the edit itself.
      await page.keyboard.press('Shift+Home');
      await page.keyboard.insertText(`always: sumsq(p) <= ${1000 + ++edits} + ${edits} * t`);
      await optimal(page);
    }
    await page.waitForTimeout(2000);
    return {
      'page heap, kB': await heapOf((method) => session.send(method)),
      'solver heap, kB': await heapOf(solver),
      'WebAssembly, kB': await wasmOf(solver),
      'GPU objects': await page.evaluate(() => window.gpuObjects.size),
    };
  };
  const [before, after] = [await measureAfter(EDITS.warmUp), await measureAfter(EDITS.measured)];
  console.table({ [`after ${EDITS.warmUp} edits`]: before, [`after ${EDITS.measured} more`]: after });
  if (Object.keys(before).some((key) => !(before[key] > 0 && after[key] <= (1 + MOST_GROWTH) * before[key])))
    process.exitCode = 1;
  await page.close();
}

const SECTIONS = { size, typing, drag, robot, memory };
const browser = await chromium.launch({ executablePath: await findBrowser() });
const server = await servePage();
try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS))
    await SECTIONS[name]();
} finally {
  server.stop();
  await browser.close();
}
