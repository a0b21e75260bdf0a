// A Linux Chromium that comes from npm alone, with the libraries and fonts that a bare system lacks.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { npm, ROOT } from './run.js';

// Later versions need Node 22. At 70 MB it is fetched on demand, and is not a dependency.
const PACKAGE = '@sparticuz/chromium';
const VERSION = '147.0.0';

const FOLDER = join(ROOT, 'node_modules', '.cache', 'brachis-browser');

export const PACKAGED_CHROMIUM = join(FOLDER, 'launch');

// The package's own flags are left out: they turn off web security, which the tests rely on.
const LAUNCHER = `#!/bin/sh
here=\${0%/*}
export LD_LIBRARY_PATH="$here/lib" FONTCONFIG_FILE="$here/fonts.conf"
exec "$here/chromium" --use-gl=angle --use-angle=swiftshader --enable-unsafe-swiftshader "$@"
`;

const FONT_CONFIGURATION = `<fontconfig>
  <dir prefix="relative">fonts</dir>
  <dir>/usr/share/fonts</dir>
  <cachedir prefix="xdg">fontconfig</cachedir>
</fontconfig>
`;

export function installPackagedChromium() {
  mkdirSync(FOLDER, { recursive: true });
  npm([
    'install',
    '--prefix',
    FOLDER,
    '--no-audit',
    '--no-fund',
    '--ignore-scripts',
    `${PACKAGE}@${VERSION}`,
  ]);

  const unpack = (name) =>
    brotliDecompressSync(readFileSync(join(FOLDER, 'node_modules', PACKAGE, 'bin', `${name}.br`)));
  writeFileSync(join(FOLDER, 'chromium'), unpack('chromium'), { mode: 0o755 });
  for (const archive of ['al2023.tar', 'fonts.tar', 'swiftshader.tar']) {
    execFileSync('tar', ['-xf', '-', '--no-same-owner'], { cwd: FOLDER, input: unpack(archive) });
  }
  writeFileSync(join(FOLDER, 'fonts.conf'), FONT_CONFIGURATION);
  // Written last, so that an interrupted install is not taken for a browser.
  writeFileSync(PACKAGED_CHROMIUM, LAUNCHER, { mode: 0o755 });
}
