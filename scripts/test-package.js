// Installs the last commit outside the checkout, from `npm pack` and from a git URL, and uses it as a stranger would.
// Name `pack` or `git` to try one of them. It builds the package from nothing, so it takes minutes.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { chromium } from '@playwright/test';
import { build, preview } from 'vite';
import { findBrowser } from './find-browser.js';
import { fail, ROOT } from './run.js';

const NPM = process.env.npm_execpath ?? fail('Run this as `npm run test:package`.');
const TSC = join(ROOT, 'node_modules', 'typescript', 'bin', 'tsc');
/** Of tests/package/problem.ocp. */
const OPTIMUM = 12;

const scratch = mkdtempSync(join(tmpdir(), 'brachis-package-'));

const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }).trim();
const node = (cwd, ...args) => run(cwd, process.execPath, ...args);

const SOURCES = {
  pack() {
    const clone = join(scratch, 'clone');
    run(scratch, 'git', 'clone', '--quiet', ROOT, clone);
    return join(clone, node(clone, NPM, 'pack', '--silent'));
  },
  git: () => `git+${pathToFileURL(ROOT).href.replace(/\/$/, '')}`,
};

/** Of `node_modules`: those that the lock file says users need. The page's libraries and the tools must not come along. */
function runtimeFolders() {
  const { packages } = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));
  return Object.entries(packages).flatMap(([path, { dev }]) => (path && !dev ? path.split('/')[1] : []));
}

function install(name) {
  const project = join(scratch, name);
  mkdirSync(project);
  cpSync(join(ROOT, 'tests', 'package'), project, { recursive: true });
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  node(project, NPM, 'install', '--no-audit', '--no-fund', SOURCES[name]());
  const installed = readdirSync(join(project, 'node_modules')).filter((entry) => !entry.startsWith('.'));
  assert.deepEqual(installed, [...new Set(['brachis', ...runtimeFolders()])].sort());
  return project;
}

function assertOptimum({ status, objective }) {
  assert.equal(status, 'optimal');
  assert.ok(Math.abs(objective - OPTIMUM) < 1e-5, `the objective is ${objective}`);
}

async function checkServe(project, browser) {
  const bin = join(project, 'node_modules', 'brachis', 'bin', 'brachis.js');
  const server = spawn(process.execPath, [bin, 'serve', '--port', '0'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  try {
    const [line] = await Promise.race([once(createInterface(server.stdout), 'line'), once(server, 'exit')]);
    const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(line) ?? assert.fail('`brachis serve` gave no address');
    const page = await browser.newPage();
    await page.goto(`${url}/?example=brachistochrone`);
    await page
      .getByRole('status')
      .filter({ hasText: /optimal/i })
      .waitFor({ timeout: 120_000 });
    await page.close();
  } finally {
    server.kill();
  }
}

async function checkBundled(project, browser) {
  const config = { root: project, configFile: false, logLevel: 'error' };
  await build(config);
  const server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0 } });
  try {
    const page = await browser.newPage();
    await page.goto(server.resolvedUrls.local[0]);
    assertOptimum(JSON.parse(await page.locator('output').textContent({ timeout: 120_000 })));
    await page.close();
  } finally {
    await server.close();
  }
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SOURCES);
if (!names.every((name) => Object.hasOwn(SOURCES, name))) fail('Name `pack`, `git`, or neither.');
const executablePath = await findBrowser();
try {
  for (const name of names) {
    const project = install(name);
    assertOptimum(
      JSON.parse(node(project, NPM, 'exec', '--no', '--', 'brachis', 'solve', 'problem.ocp', '--json')),
    );
    execFileSync(process.execPath, [TSC], { cwd: project, stdio: 'inherit' });
    assertOptimum(JSON.parse(node(project, 'user.js')));
    const browser = await chromium.launch({ executablePath });
    try {
      await checkServe(project, browser);
      await checkBundled(project, browser);
    } finally {
      await browser.close();
    }
    console.log(`${name}: solve, serve, the types, and an import in Node and in a browser all work.`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
