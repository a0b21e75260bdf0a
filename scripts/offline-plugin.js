import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';

const TEMPLATE = new URL('../workers/service-worker.js', import.meta.url);
/** The ephemerides, and the writers of other tools' files, which few problems use. */
const ON_DEMAND = /^assets\/(.*\.json|(oem|ros-mcap|ros-yaml|crazyflie)-.*\.js)$/;

/** A Vite plugin that writes the service worker, headed by the list of the built files and a hash of them. */
export function offline() {
  return {
    name: 'offline',
    writeBundle({ dir }) {
      const paths = readdirSync(dir, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => join(entry.parentPath, entry.name))
        .sort();
      const hash = paths.reduce((sum, path) => sum.update(readFileSync(path)), createHash('sha256'));
      const files = paths.map((path) => relative(dir, path).replaceAll(sep, '/'));
      const build = JSON.stringify({
        version: hash.digest('hex').slice(0, 16),
        files: files.filter((file) => !ON_DEMAND.test(file)),
      });
      writeFileSync(
        join(dir, 'service-worker.js'),
        `const BUILD = ${build};\n${readFileSync(TEMPLATE, 'utf8')}`,
      );
    },
  };
}
