import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** Runs the npm that started this script, with no shell, and tells whether it succeeded. */
export function tryNpm(args, env = {}) {
  const cli = process.env.npm_execpath;
  if (!cli) fail('Run this through npm: `npm start` or `npm test`.');
  const options = { cwd: ROOT, stdio: 'inherit', env: { ...process.env, ...env } };
  return spawnSync(process.execPath, [cli, ...args], options).status === 0;
}

export function npm(args, env = {}) {
  if (!tryNpm(args, env)) fail(`\`npm ${args.join(' ')}\` failed.`);
}

export function fail(message) {
  console.error(message);
  process.exit(1);
}
