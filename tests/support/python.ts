import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** The path of a Python that has the pinned packages. They are installed if they are not there yet. */
export function pythonWith(requirementsFile: string, environment: string): string {
  const requirements = readFileSync(requirementsFile, 'utf8');
  const python = join(environment, process.platform === 'win32' ? 'Scripts' : 'bin', 'python');
  const stamp = join(environment, 'installed.txt');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === requirements) return python;
  console.error(`Installing Python packages into ${environment}`);
  const run = (command: string, ...args: string[]): unknown =>
    execFileSync(command, args, { stdio: ['ignore', 2, 2] });
  run(process.env.PYTHON ?? 'python3', '-m', 'venv', '--clear', environment);
  run(python, '-m', 'pip', 'install', '--quiet', '--no-compile', '-r', requirementsFile);
  writeFileSync(stamp, requirements);
  return python;
}
