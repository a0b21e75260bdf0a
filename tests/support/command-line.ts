import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { build } from 'vite';
import { afterAll, beforeAll, expect } from 'vitest';
import { packagePath } from '../../src/cli/package-path';

/** Bundles the command line into a folder that lasts for the test file, and runs it there. */
export function useCommandLine() {
  const folder = mkdtempSync(join(tmpdir(), 'brachis-cli-'));
  const children: ChildProcess[] = [];

  beforeAll(async () => {
    for (const path of ['package.json', 'bin', 'clarabel-wasm/clarabel.wasm'])
      cpSync(packagePath(path), join(folder, path), { recursive: true });
    symlinkSync(packagePath('node_modules'), join(folder, 'node_modules'), 'junction');
    const configFile = packagePath('vite.cli.config.ts');
    await build({
      root: packagePath(),
      configFile,
      logLevel: 'error',
      build: { outDir: join(folder, 'lib') },
    });
  });

  afterAll(() => {
    for (const child of children) child.kill();
    rmSync(folder, { recursive: true, maxRetries: 5 });
  });

  function start(...args: string[]) {
    const child = spawn(process.execPath, [join(folder, 'bin', 'brachis.js'), ...args], { cwd: folder });
    children.push(child);
    return child;
  }

  async function run(...args: string[]) {
    const child = start(...args);
    const [stdout, stderr, [code]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ]);
    return { code, stdout, stderr };
  }

  return {
    folder,
    start,
    run,
    read: (name: string) => readFileSync(join(folder, name), 'utf8'),
    write: (name: string, content: string) => writeFileSync(join(folder, name), content),
    async expectRefusal(args: string[], message: RegExp) {
      expect(await run(...args)).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
    },
  };
}
