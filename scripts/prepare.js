// npm runs this before it packs the package, and when it installs one from git. Both need the built files.
import { spawnSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './run.js';

const { npm_command: command, npm_config_global: isGlobal, npm_config_local_prefix: project } = process.env;

// It also runs on `npm ci`, `npm install` and `npx brachis` in a checkout, which should not wait for a build.
const inCheckout = project !== undefined && realpathSync(project) === realpathSync(ROOT);
if (!inCheckout || isGlobal === 'true' || ['pack', 'publish', 'link'].includes(command)) {
  const { status } = spawnSync(process.execPath, [join(ROOT, 'scripts', 'setup.js')], {
    // Standard output is left to `npm pack`, whose callers read the tarball's name from it.
    stdio: ['ignore', 2, 2],
    // The outer command's options must not reach the install of the build's own tools.
    env: { ...process.env, npm_config_global: 'false', npm_config_dry_run: 'false' },
  });
  process.exitCode = status ?? 1;
}
