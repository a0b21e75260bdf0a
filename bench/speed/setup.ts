import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { packagePath } from '../../src/cli/package-path';
import { pythonWith } from '../../tests/support/python';

/** Git, the linter and the formatter all pass over node_modules. */
const CACHE = packagePath('node_modules', '.cache', 'brachis-bench');
const ENVIRONMENT = join(CACHE, 'venv');

export const CLARABEL_WASM = packagePath('clarabel-wasm', 'clarabel.wasm');
export const speedPath = (...parts: string[]): string => packagePath('bench', 'speed', ...parts);
export const REQUIREMENTS = readFileSync(speedPath('peers', 'requirements.txt'), 'utf8');

/** The path of a Python that has the pinned peers. They are installed if they are not there yet. */
export function peersPython(): string {
  return pythonWith(speedPath('peers', 'requirements.txt'), ENVIRONMENT);
}

type Entry = 'node' | 'worker' | 'library';

const bundles = new Map<string, Promise<string>>();

/** The path of an entry of ours/, bundled with the engine as it is now, or with another checkout's: once in a run. */
export function bundle(entry: Entry, checkout?: string): Promise<string> {
  const name = checkout ? `${entry}-other` : entry;
  if (!bundles.has(name)) bundles.set(name, buildBundle(entry, join(CACHE, name), checkout));
  return bundles.get(name)!;
}

async function buildBundle(entry: Entry, outDir: string, checkout?: string): Promise<string> {
  await build({
    configFile: false,
    publicDir: false,
    logLevel: 'error',
    resolve: {
      alias: checkout ? [{ find: /^\.\.\/\.\.\/\.\.\/src\//, replacement: `${checkout}/src/` }] : [],
    },
    build: {
      ssr: entry !== 'worker',
      outDir,
      modulePreload: false,
      rolldownOptions: { input: speedPath('ours', `${entry}.ts`), output: { entryFileNames: 'main.mjs' } },
    },
  });
  return join(outDir, 'main.mjs');
}
