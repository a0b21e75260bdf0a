import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fail, npm, ROOT } from './run.js';

const readJson = (...path) => JSON.parse(readFileSync(join(ROOT, ...path), 'utf8'));

/** Installs the locked packages unless they are all there already. */
export function ensureInstalled() {
  requireNode();
  const missing = Object.entries(readJson('package-lock.json').packages).some(
    ([folder, { version, optional, devOptional }]) =>
      !optional && !devOptional && installedVersion(folder) !== version,
  );
  if (missing) npm(['install', '--no-save', '--include=dev', '--no-audit', '--no-fund']);
}

function installedVersion(folder) {
  return existsSync(join(ROOT, folder, 'package.json'))
    ? readJson(folder, 'package.json').version
    : undefined;
}

/** On an older Node, npm only warns, and the build then fails with an obscure message. */
function requireNode() {
  const oldest = readJson('package.json').engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(oldest, 'en', { numeric: true }) < 0) {
    fail(`Brachis needs Node ${oldest} or later; this is ${process.versions.node}.`);
  }
}
