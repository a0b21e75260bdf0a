import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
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

  /** After a line of the shell, such as a `ulimit`. */
  function startAfter(line: string, ...args: string[]) {
    const command = [process.execPath, join(folder, 'bin', 'brachis.js'), ...args];
    const child = spawn('sh', ['-c', `${line}; exec "$@"`, 'sh', ...command], { cwd: folder });
    children.push(child);
    return child;
  }

  async function finish(child: ReturnType<typeof start>) {
    const [stdout, stderr, [code]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ]);
    return { code, stdout, stderr };
  }

  const run = (...args: string[]) => finish(start(...args));

  return {
    folder,
    start,
    startAfter,
    finish,
    run,
    read: (name: string) => readFileSync(join(folder, name), 'utf8'),
    write(name: string, content: string | Buffer) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
      return name;
    },
    async expectRefusal(args: string[], message: RegExp) {
      const outcome = await run(...args);
      expect(outcome).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
      expect(outcome.stderr).not.toMatch(/^\s+at .*:\d+:\d+/m);
    },
  };
}
