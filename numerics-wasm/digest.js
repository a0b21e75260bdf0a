import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';

/** Changes with any edit of the Rust source, so that a test can tell when the built module is stale. */
export function sourceDigest() {
  const folder = new URL('src/', import.meta.url);
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.rs'));
  const hash = createHash('sha256');
  for (const name of names.map((name) => name.replaceAll('\\', '/')).sort())
    hash.update(readFileSync(new URL(name, folder), 'utf8').replaceAll('\r\n', '\n'));
  return hash.digest('hex').slice(0, 16);
}
