// Gives the built command line a file past each limit, and prints the processor time and memory of the refusal.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deflateRawSync } from 'node:zlib';
import { packagePath } from '../src/cli/package-path';
import { decodeLink } from '../src/formats/link';

const BASE = "time 0 to 1\nstate x\ncontrol u\nx' = u\n";
const YAML =
  'N: 3\ntime: {initial: 0, final: 1, min: 0, max: 1}\nstates: [{name: x, shape: [1]}]\ncontrols: []\ndynamics: {x: x}\n';
const MB = 2 ** 20;
const lines = (count: number, line: (k: number) => string) =>
  Array.from({ length: count }, (_, k) => line(k)).join('\n');
const problem = (text: string) => ({ 'a.ocp': BASE + text });
const table = (text: string) => ({ ...problem('const c = table("t.csv")'), 't.csv': text });
const yaml = (text: string) => ({ 'a.yaml': YAML + text });

const CASES: Record<string, () => Record<string, string | Buffer>> = {
  'file size': () => problem('#'.repeat(100 * MB)),
  'text size': () => problem('#'.repeat(15 * MB)),
  'text size, UTF-32': () => ({ 'a.ocp': Buffer.alloc(15 * MB, Buffer.of(35, 0, 0, 0)) }),
  'text size, Windows-1252': () => ({ 'a.ocp': Buffer.alloc(15 * MB, 0xe9) }),
  nesting: () => problem(`let a = ${'('.repeat(240_000)}1${')'.repeat(240_000)}`),
  'loop passes': () => problem('for i in 0..999 { for j in 0..999 { } }'),
  'loop of constraints': () => problem('for i in 0..49000 { always: sin(x + i) * cos(u - i) <= i }'),
  'function expansion': () =>
    problem(`fn f0(a) = sin(a)\n${lines(60, (k) => `fn f${k + 1}(a) = f${k}(f${k}(a))`)}\nlet a = f60(x)`),
  'matrix product': () => problem('const A = ones(300, 300) @ ones(300, 300)'),
  'array size': () => problem('const A = zeros(1e9)'),
  'array, written out': () => problem(`const A = [${'1,'.repeat(240_000)}1]`),
  nodes: () => problem('nodes 1e9'),
  unknowns: () => problem('control w[90000]'),
  'table size': () => table('1,2\n'.repeat(3 * MB)),
  'table rows': () => table('1\n'.repeat(1_990_000)),
  'table columns': () => table('1,'.repeat(1_990_000)),
  'YAML size': () => yaml('#'.repeat(15 * MB)),
  'YAML values': () => yaml(`a: [${'1,'.repeat(490_000)}1]`),
  'YAML values, in lines': () => yaml(`a:\n${'- 1\n'.repeat(240_000)}`),
  'YAML nesting': () => yaml(`a: ${'['.repeat(990_000)}`),
  'YAML nesting, in blocks': () => yaml(`a:\n${'- '.repeat(490_000)}1`),
  'YAML aliases': () =>
    yaml(`a0: &a0 [1]\n${lines(20, (k) => `a${k + 1}: &a${k + 1} [${`*a${k},`.repeat(9)}]`)}`),
  'YAML expression': () => yaml(`constraints: ['${'x+'.repeat(490_000)}x <= 1']`),
  "a sweep's line": () => ({ 'a.jsonl': '{'.repeat(200 * MB) }),
};

/** Makes the child report on itself as it exits. */
const REPORTER = `data:text/javascript,process.on('exit',()=>console.log(JSON.stringify(process.resourceUsage())))`;
const bin = process.argv[2] ?? packagePath('bin', 'brachis.js');

function report(name: string, seconds: number, megabytes: string, message: string): void {
  const [limit] = /limit of .*/.exec(message) ?? [];
  if (!limit) process.exitCode = 1;
  console.log(
    `${name.padEnd(26)}${seconds.toFixed(2)} s ${megabytes.padStart(7)}  ${limit ?? `NO LIMIT NAMED: ${message.slice(0, 99)}`}`,
  );
}

const cwd = mkdtempSync(join(tmpdir(), 'brachis-limits-'));
try {
  for (const [name, make] of Object.entries(CASES)) {
    const [file] = Object.entries(make()).map(
      ([path, content]) => (writeFileSync(join(cwd, path), content), path),
    );
    const command = file.endsWith('.jsonl') ? ['merge', file, '--out', 'a.csv'] : ['check', file];
    const options = { cwd, encoding: 'utf8', maxBuffer: 64 * MB } as const;
    const started = performance.now();
    const { stdout, stderr } = spawnSync(process.execPath, ['--import', REPORTER, bin, ...command], options);
    const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stdout);
    // Helper threads add to the processor time, and other programs to the time on the clock.
    const seconds = Math.min((userCPUTime + systemCPUTime) / 1e6, (performance.now() - started) / 1e3);
    report(name, seconds, `${Math.round(maxRSS / 1024)} MB`, stderr);
  }
} finally {
  rmSync(cwd, { recursive: true });
}

const link = `#p1=${deflateRawSync(Buffer.alloc(256 * MB, ' ')).toString('base64url')}`;
const started = performance.now();
try {
  decodeLink(link);
  process.exitCode = 1;
} catch (error) {
  report('a link of 256 MB', (performance.now() - started) / 1e3, '', String(error));
}
