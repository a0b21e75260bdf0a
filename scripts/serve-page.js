import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './run.js';

/** Starts `brachis serve` on a free port. Gives its address, and the function that stops it. */
export function servePage() {
  const server = spawn(process.execPath, [join(ROOT, 'bin', 'brachis.js'), 'serve', '--port', '0'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return new Promise((resolve, reject) => {
    server.on('exit', () => reject(new Error('The server did not start. Run `npm run build` first.')));
    server.stdout.on('data', (text) => {
      const url = /http:\/\/127\.0\.0\.1:\d+\//.exec(String(text))?.[0];
      if (url) resolve({ url, stop: () => server.kill() });
    });
  });
}
