import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { readFile, realpath } from 'node:fs/promises';
import { createServer, STATUS_CODES, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join, sep } from 'node:path';
import { CONTENT_SECURITY_POLICY } from '../formats/policy';
import { packagePath } from './package-path';
import { causeOf, refusal } from './refusal';
import { print } from './terminal';

const LOOPBACK = '127.0.0.1';
const PLAIN_TEXT = 'text/plain; charset=utf-8';

const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.mjs': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.csv': 'text/csv; charset=utf-8',
  '.txt': PLAIN_TEXT,
  '.md': PLAIN_TEXT,
  '.ocp': PLAIN_TEXT,
  '.json': 'application/json',
  '.map': 'application/json',
  '.webmanifest': 'application/manifest+json',
  '.wasm': 'application/wasm',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.webp': 'image/webp',
  '.ico': 'image/x-icon',
  '.ttf': 'font/ttf',
  '.woff': 'font/woff',
  '.woff2': 'font/woff2',
};

/** Resolves once the server listens; it then runs until the process is stopped. */
export async function serve(port: number): Promise<void> {
  if (!existsSync(packagePath('dist', 'index.html'))) {
    throw refusal('brachis', 'the page is not built yet; run `npm run build`');
  }
  const root = await realpath(packagePath('dist'));
  const server = createServer((request, response) => void respond(root, request, response));
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const cause = causeOf(error);
    throw refusal(
      'brachis',
      `cannot listen on port ${port}: ${cause}. Choose another with --port, or any free one with --port 0`,
    );
  }
  print(`Brachis is at http://${LOOPBACK}:${(server.address() as AddressInfo).port}/ (Ctrl-C stops it)`);
}

async function respond(root: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const send = (
    status: number,
    type: string = PLAIN_TEXT,
    body: Buffer = Buffer.from(`${STATUS_CODES[status]}\n`),
  ): void => {
    response.writeHead(status, {
      'Content-Type': type,
      'Content-Length': body.length,
      'Content-Security-Policy': CONTENT_SECURITY_POLICY,
      'X-Content-Type-Options': 'nosniff',
      'Cache-Control': 'no-cache',
      Allow: 'GET, HEAD',
    });
    response.end(body);
  };

  if (request.method !== 'GET' && request.method !== 'HEAD') return send(405);
  try {
    const file = await fileWithin(root, request.url ?? '/');
    send(200, MEDIA_TYPES[extname(file)] ?? 'application/octet-stream', await readFile(file));
  } catch {
    send(404);
  }
}

/** Throws unless the file lies inside `root` after `..` and symbolic links are followed. */
async function fileWithin(root: string, url: string): Promise<string> {
  const path = decodeURIComponent(url.split('?')[0]);
  const file = await realpath(join(root, path, path.endsWith('/') ? 'index.html' : ''));
  if (!file.startsWith(root + sep)) throw new Error('outside the page');
  return file;
}
