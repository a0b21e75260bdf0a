import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { useCommandLine } from '../../tests/support/command-line';
import { packagePath } from './package-path';
import { parseVariations } from './variations';

const { folder, start, startAfter, finish, run, read, write, expectRefusal } = useCommandLine();

/** The cheapest path is straight, and costs d² / T. */
const LINE = `param d = 1
param T = 1
time 0 to T
nodes 2
state x
control u
x' = u
initial: x == 0
final: x == d
minimize integral(u^2)
`;
const GRID = ['sweep', 'line.ocp', '--vary', 'T=[1, 2]', '--vary', 'd=linspace(1, 3, 3)'];

const casesIn = (name: string) =>
  read(name)
    .split('\n')
    .slice(1, -1)
    .map((line) => JSON.parse(line));

async function succeed(...args: string[]) {
  const outcome = await run(...args);
  expect(outcome.code, outcome.stderr).toBe(0);
  return outcome;
}

beforeAll(async () => {
  write('line.ocp', LINE);
  await succeed(...GRID, '--out', 'grid.jsonl');
});

test('a grid gives the closed form, with the last axis fastest', () => {
  expect(casesIn('grid.jsonl')).toMatchObject(
    [1, 2].flatMap((T, i) =>
      [1, 2, 3].map((d, j) => ({
        case: 3 * i + j,
        params: { T, d },
        status: 'optimal',
        objective: expect.closeTo(d ** 2 / T, 5),
        final: { x: expect.closeTo(d, 6) },
      })),
    ),
  );
});

test('--jobs writes the bytes of one process, in a shard and on resuming', async () => {
  const args = [
    'sweep',
    'line.ocp',
    '--vary=T=[1, -1, 2]',
    '--vary=d=normal(1, 1)',
    '--samples=5',
    '--shard=2/2',
  ];
  const alone = await succeed(...args, '--warm', '--out=alone.jsonl');
  write('jobs.jsonl', read('alone.jsonl').split('\n').slice(0, 2).join('\n') + '\n{"case"');
  const { stdout } = await succeed(...args, '--warm', '--out=jobs.jsonl', '--jobs=2');
  expect(read('jobs.jsonl')).toBe(read('alone.jsonl'));
  expect(stdout).toBe(alone.stdout.replace('alone', 'jobs'));
});

test.skipIf(process.platform !== 'linux')('a sweep runs under ulimit -v', async () => {
  const { code, stderr } = await finish(startAfter('ulimit -v 4000000', ...GRID, '--out=limited.jsonl'));
  expect(code, stderr).toBe(0);
  expect(read('limited.jsonl')).toBe(read('grid.jsonl'));
});

test.skipIf(process.platform === 'win32')('a case that runs out of memory is not recorded', async () => {
  write('wide.ocp', LINE.replace('nodes 2', 'nodes 10000').replace('state x', "state x, y[200]\ny' = x * y"));
  const args = ['sweep', 'wide.ocp', '--vary=d=[1, 2]', '--out=wide.jsonl'];
  const { code, stderr } = await finish(startAfter('export NODE_OPTIONS=--max-old-space-size=80', ...args));
  expect(stderr).toMatch(/case 0 was not finished\. The problem does not fit in memory: .*201 states/);
  expect(code).toBe(2);
  expect(casesIn('wide.jsonl')).toEqual([]);
});

test('a case that the problem refuses is recorded, and the sweep goes on', async () => {
  const args = ['--vary', 'T=[-1, 4]', '--vary', 'final(x)=[2]', '--set', 'initial(x)=-2', '--nodes'];
  const { stdout, stderr } = await succeed('sweep', 'line.ocp', ...args, '--out', 'mixed.jsonl');
  expect(casesIn('mixed.jsonl')).toMatchObject([
    { status: 'failed', message: expect.stringMatching(/must run forwards/), objective: null },
    { status: 'optimal', objective: expect.closeTo(4, 5), nodes: { time: [0, 4] } },
  ]);
  expect(stdout).toMatch(/2 cases\n +failed +1\n +optimal +1/);
  expect(stderr).toMatch(/\[#+\] 2\/2/);
  await succeed('merge', 'mixed.jsonl', '--out', 'mixed.csv');
  expect(read('mixed.csv')).toMatch(
    /,params.final\(x\),final.x,final.u\n0,failed,NaN,0,-1,2,NaN,NaN\n1,optimal,/,
  );
});

describe('resuming', () => {
  test('1,000 cases, killed twice on the way, equal an unbroken sweep', async () => {
    const args = ['sweep', 'line.ocp', '--vary', 'T=linspace(1, 2, 10)', '--vary', 'd=normal(2, 0.3)'];
    args.push('--samples', '100', '--seed', '7');
    await succeed(...args, '--out', 'unbroken.jsonl');
    const written = () =>
      existsSync(join(folder, 'broken.jsonl')) ? read('broken.jsonl').split('\n').length : 0;
    for (const lines of [200, 500]) {
      const child = start(...args, '--out', 'broken.jsonl');
      const closed = once(child, 'close');
      while (written() < lines && child.exitCode === null) await setTimeout(5);
      child.kill('SIGKILL');
      await closed;
      expect(written()).toBeLessThan(1000);
    }
    const kept = casesIn('broken.jsonl').length;
    expect((await succeed(...args, '--out', 'broken.jsonl')).stderr).toContain(` ${kept}/1000\n`);
    expect(read('broken.jsonl')).toBe(read('unbroken.jsonl'));
    const cases = casesIn('broken.jsonl');
    expect(cases).toHaveLength(1000);
    for (const { params, objective } of cases) expect(objective).toBeCloseTo(params.d ** 2 / params.T, 4);
  });

  test.each([
    ['in its first line', (whole: string) => whole.slice(0, 40)],
    ['in a case', (whole: string) => whole.slice(0, -200)],
    ['before its last line feed', (whole: string) => whole.slice(0, -1)],
    ['and padded by a power cut', (whole: string) => whole.slice(0, -200) + '\0'.repeat(4096)],
    ['nowhere', (whole: string) => whole],
  ])('a file cut %s is completed', async (_where, cut) => {
    write('cut.jsonl', cut(read('grid.jsonl')));
    await succeed(...GRID, '--out', 'cut.jsonl');
    expect(read('cut.jsonl')).toBe(read('grid.jsonl'));
  });

  test('two processes on one file double nothing', async () => {
    const args = ['sweep', 'line.ocp', '--vary', 'd=linspace(1, 2, 100)', '--out', 'twice.jsonl'];
    await Promise.all([succeed(...args), succeed(...args)]);
    expect(casesIn('twice.jsonl').map((record) => record.case)).toEqual([...Array(100).keys()]);
  });

  test.each([
    ['notes', () => 'my notes', /:1:1: error: this is not the file of a sweep/],
    ['a later format', () => read('grid.jsonl').replace('"version":1', '"version":2'), /later Brachis/],
    ['another problem', () => read('grid.jsonl').replace('nodes 2', 'nodes 3'), /differs in: source/],
    [
      'a damaged line',
      () => read('grid.jsonl').replace('{"case":1', '"case":1'),
      /:3:1: .*should hold case 1/,
    ],
  ])('a file with %s is refused and kept', async (_what, content, message) => {
    write('other.jsonl', content());
    await expectRefusal([...GRID, '--out', 'other.jsonl'], message);
    expect(read('other.jsonl')).toBe(content());
  });
});

describe('shards', () => {
  test('merge into the bytes of one process, for a nonlinear problem with warm starts', async () => {
    const args = ['sweep', packagePath('examples', 'brachistochrone.ocp'), '--vary', 'g=uniform(5, 15)'];
    args.push('--samples', '5', '--warm');
    await succeed(...args, '--out', 'one.jsonl');
    for (const k of [1, 2]) await succeed(...args, '--shard', `${k}/2`, '--out', `part${k}.jsonl`);
    await succeed('merge', 'part2.jsonl', 'part1.jsonl', '--out', 'merged.jsonl');
    expect(read('merged.jsonl')).toBe(read('one.jsonl'));

    const merge = (...files: string[]) => ['merge', ...files, '--out', 'merged.jsonl'];
    await expectRefusal(merge('part2.jsonl'), /these are missing: 1$/m);
    await expectRefusal(merge('part1.jsonl', 'part1.jsonl'), /given twice/);
    await expectRefusal(merge('part1.jsonl', 'grid.jsonl'), /not of the same sweep/);
    write('part1.jsonl', read('part1.jsonl').slice(0, -2));
    await expectRefusal(merge('part1.jsonl', 'part2.jsonl'), /part1.jsonl: error: it has 2 of its 3 cases/);
    expect(read('merged.jsonl')).toBe(read('one.jsonl'));
  });

  test('no Slurm script is printed for a folder that is not there, or for too large an array', async () => {
    await expectRefusal([...GRID, '--out', 'absent/a.jsonl', '--sbatch', '2'], /cannot write/);
    await expectRefusal([...GRID, '--out', 'a.jsonl', '--sbatch', '5000000'], /MaxArraySize/);
  });

  test.skipIf(process.platform === 'win32')('the Slurm script runs, whatever the names hold', async () => {
    const name = `it's a $(name) "*"`;
    write(`${name}.ocp`, LINE);
    const { stdout } = await succeed(
      ...GRID.with(1, `${name}.ocp`),
      '--out',
      `${name}.jsonl`,
      '--sbatch',
      '2',
    );
    expect(stdout).toContain('#SBATCH --array=1-2\n');
    write('job.sh', stdout);
    const job = (task: string, ...args: string[]) =>
      execFileSync('sh', [join(folder, 'job.sh'), ...args], {
        env: { ...process.env, SLURM_ARRAY_TASK_ID: task },
        stdio: 'pipe',
      });
    job('2');
    job('1');
    job('1', 'merge');
    expect(read(`${name}.jsonl`)).toBe(read('grid.jsonl'));
  });
});

test('a stored sweep of version 1 reads back whole', async () => {
  const fixture = packagePath('src', 'formats', 'fixtures', 'sweep-v1.jsonl');
  await succeed('merge', fixture, '--out', 'stored.jsonl');
  expect(read('stored.jsonl')).toBe(readFileSync(fixture, 'utf8'));
  await succeed('merge', fixture, '--out', 'stored.csv');
  expect(read('stored.csv')).toMatchInlineSnapshot(`
    "case,status,objective,iterations,params.T,params.d,final.x,final.u
    0,optimal,5.149476029730198,3,1,2.26924569618454,2.26924569618454,2.2692303855671896
    1,optimal,3.726823864851662,3,1,1.9304983462295717,1.9304983462295717,1.9304853211430744
    2,optimal,2.574738014865099,3,2,2.26924569618454,2.26924569618454,1.1346151927835948
    3,optimal,1.863411932425831,3,2,1.9304983462295717,1.9304983462295717,0.9652426605715372
    "
  `);

  const args = ['--vary', 'T=[1, 2]', '--vary', 'd=normal(2, 0.3)', '--samples', '2', '--seed', '7'];
  await succeed('sweep', 'line.ocp', ...args, '--out', 'today.jsonl');
  const header = (name: string) => ({ ...JSON.parse(read(name).split('\n')[0]), release: undefined });
  expect(header('today.jsonl')).toEqual(header('stored.jsonl'));
  expect(casesIn('today.jsonl')).toMatchObject(
    casesIn('stored.jsonl').map(({ params, status, objective }) => ({
      params,
      status,
      objective: expect.closeTo(objective, 5),
    })),
  );
});

test('a sweep that an editor has saved again is merged as it was written', async () => {
  const stored = readFileSync(packagePath('src', 'formats', 'fixtures', 'sweep-v1.jsonl'), 'utf8');
  write('edited.jsonl', `\uFEFF${stored.replaceAll('\n', '\r\n \r\n').trimEnd()}`);
  await succeed('merge', 'edited.jsonl', '--out', 'mended.jsonl');
  expect(read('mended.jsonl')).toBe(stored);
  write('wide.jsonl', Buffer.from(stored, 'utf16le'));
  await expectRefusal(['merge', 'wide.jsonl', '--out', 'never.csv'], /not UTF-8/);
});

describe('--vary', () => {
  test.each([
    ['g=linspace(0, 0.4, 5)', { g: { values: [0, 0.1, 0.2, 0.3, 0.4] } }],
    ['g = geomspace(1, 1000, 4)', { g: { values: [1, 10, 100, 1000] } }],
    ['A[0, 1]=uniform(-180 deg, max(1, 2))', { 'A[0,1]': { uniform: [-Math.PI, 2] } }],
    ['w=normal([1, 2], 0.5)', { w: { normal: [[1, 2], 0.5] } }],
    ['w=linspace([0], [2], 3)', { w: { values: [[0], [1], [2]] } }],
  ])('reads %s', (option, expected) => {
    expect(parseVariations([option])).toEqual(expected);
  });

  test.each([
    ['g', /expected name=values/],
    ['g=3', /expected a list/],
    ['g=uniform(1)', /expected uniform\(lower, upper\)/],
    ['g=normal(0, 1) + (2)', /expected normal/],
    ['g=linspace(0, 1, 1e9)', /from 2 to 1000000/],
    ['g=geomspace(0, 1, 3)', /one sign/],
    ['g=linspace([0, 1], 1, 3)', /one shape/],
  ])('refuses %s', (option, message) => {
    expect(() => parseVariations([option])).toThrow(message);
  });

  test.each([
    [['--vary', 'G=[1]'], /no parameter "G"/],
    [['--vary', 'd=uniform(0, 1)'], /needs --samples/],
    [['--vary', 'd=[1]', '--shard', '0/2'], /k from 1 to n/],
  ])('bad options write no file: %j', async (args, message) => {
    await expectRefusal(['sweep', 'line.ocp', ...args, '--out', 'never.jsonl'], message);
    expect(existsSync(join(folder, 'never.jsonl'))).toBe(false);
  });
});
