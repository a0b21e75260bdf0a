#!/usr/bin/env node
import { existsSync } from 'node:fs';

const bundle = new URL('../lib/node/cli.js', import.meta.url);

if (existsSync(bundle)) {
  await import(bundle.href);
} else {
  console.error('brachis: error: the command line is not built yet; run `npm ci && npm run build`');
  process.exitCode = 2;
}
