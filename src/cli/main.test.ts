import { once } from 'node:events';
import { existsSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { request, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { useCommandLine } from '../../tests/support/command-line';
import { CONTENT_SECURITY_POLICY } from '../formats/policy';
import { packagePath } from './package-path';

const { folder, start, finish, run, read, write, expectRefusal } = useCommandLine();

const sample = (name: string) => packagePath('tests', 'problems', `${name}.ocp`);

/** The cheapest path is straight, and costs |start|² + slope². */
const GLIDE = `title "Glide"
param start = [3, 4]
param slope = 0
time 0 to 1
nodes 5
state r[2]
control u[2]
r' = u
initial: r == start
final: r == 0
minimize integral(sumsq(u)) + slope^2
`;

beforeAll(() => void write('glide.ocp', GLIDE));

describe('--nodes', () => {
  test("replaces the text's, and the result's source says so", async () => {
    const { stdout, stderr } = await run('solve', 'glide.ocp', '--json', '--nodes', '9');
    const { nodes, inputs } = JSON.parse(stdout);
    expect([nodes.time.length, inputs.source, stderr]).toEqual([9, GLIDE.replace('nodes 5', 'nodes 9'), '']);
  });

  test('warns where nodes are named, and is refused in discrete time', async () => {
    write('named.ocp', `${GLIDE}at 2: r[0] <= 9\n`);
    write('steps.ocp', 'state x\nnext x = x / 2\ninitial: x == 1\n');
    expect((await run('solve', 'named.ocp', '--nodes', '9')).stderr).toMatch(
      /^named.ocp:12:.*may change its meaning/,
    );
    expect(await run('solve', 'steps.ocp', '--nodes', '9')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('would change the problem'),
    });
  });
});

describe('usage', () => {
  test('--help and --version succeed', async () => {
    expect(await run('--help')).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/solve.*check.*serve/s),
    });
    expect(await run('--version')).toMatchObject({
      code: 0,
      stdout: `${JSON.parse(read('package.json')).version}\n`,
    });
  });

  test.each([
    [['slove', 'glide.ocp'], /Did you mean solve/],
    [['solve'], /missing required argument/],
    [['solve', 'glide.ocp', '--jsn'], /unknown option/],
    [['solve', 'absent.ocp'], /^absent.ocp: error: .*no such file/],
    [['check', 'bin'], /^bin: error: cannot read/],
    [['solve', 'glide.ocp', '--nodes', '1'], /from 2, or auto/],
    [['serve', '--port', '70000'], /0 to 65535/],
    [['solve', 'glide.ocp', '--out', 'a.xlsx'], /^a.xlsx: error: .*\.json or \.csv/],
    [['solve', 'glide.ocp', '--out', 'absent/a.csv'], /cannot write/],
    [['solve', 'glide.ocp', '--set', 'slope'], /name=value/],
    [['solve', 'glide.ocp', '--set', 'slope=2 +'], /--set slope=2 \+: /],
    [['solve', 'glide.ocp', '--set', 'slope=1 in [0, 2]'], /one value/],
    [['solve', 'glide.ocp', '--set', 'slop=1'], /error: .*slop/],
    [['solve', 'glide.ocp', '--set', 'start=[1,2,3]'], /error: .*start/],
  ])('refuses %j', expectRefusal);
});

describe('check', () => {
  test('is silent about a good file, whatever its encoding', async () => {
    const file = write('wide.ocp', Buffer.from(`\uFEFF${GLIDE.replaceAll('\n', '\r\n')}`, 'utf16le'));
    expect(await run('check', file)).toEqual({ code: 0, stdout: '', stderr: '' });
  });

  test.each(['check', 'solve'])('%s points at a mistake', async (command) => {
    const file = write('wrong.ocp', GLIDE.replace("r' = u", "r' = sine(u)"));
    await expectRefusal([command, file], /^wrong\.ocp:8:6: error: .*\n {4}r' = sine\(u\)\n {9}\^{4}/);
  });

  test('--gradients lists each line, and exits 1 where a function is too rough to difference', async () => {
    const smooth = await run('check', 'glide.ocp', '--gradients');
    expect(smooth).toMatchObject({ code: 0, stdout: expect.stringMatching(/\n {2}8 +r' .*agrees/s) });
    const rough = write('rough.ocp', "time 0 to 1\nstate x\ncontrol u guess 1\nx' = sin(1e12 * u^2)");
    expect(await run('check', rough, '--gradients')).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/4 +x' .* differs, in u/),
    });
  });

  test('passes no escape code on to the terminal', async () => {
    const { stderr } = await run('check', write('escape.ocp', `${GLIDE}plot unknown # \x1b[2J`));
    expect(stderr).toContain('plot unknown # \uFFFD[2J');
  });

  test('names its limit on size', async () => {
    await expectRefusal(['check', write('huge.ocp', Buffer.alloc(2 ** 24 + 1, ' '))], /limit of 16 MB/);
  });
});

describe('solve', () => {
  test('prints the iterations and a summary', async () => {
    const { code, stdout } = await run('solve', sample('core/brachistochrone'));
    expect(code).toBe(0);
    expect(stdout).toMatch(/^Brachistochrone\n\niter +objective.*\n +0 .*\n +1 /);
    expect(stdout).toMatch(/^status +optimal/m);
    expect(stdout).toMatch(/^ {2}tf +1\.8016/m);
    // The time goes as 1 / sqrt(g), so its derivative is -tf / 2g.
    expect(stdout).toMatch(/^ {2}g +-0\.0918/m);
  });

  test('--set takes arrays and expressions', async () => {
    const { code, stdout } = await run(
      'solve',
      'glide.ocp',
      '--json',
      '--set',
      'start=[1, -sqrt(4)]',
      '--set',
      'slope=9',
      '--set',
      'slope=90 deg',
    );
    const result = JSON.parse(stdout);
    expect(code).toBe(0);
    expect(result.inputs.params).toEqual({ start: [1, -2], slope: expect.closeTo(Math.PI / 2, 14) });
    expect(result.objective).toBeCloseTo(5 + Math.PI ** 2 / 4, 6);
  });

  test('reads tables beside the problem, and names the line of one that is missing or elsewhere', async () => {
    const using = (name: string) =>
      write('tables/wind.ocp', `const w = table("${name}")\n${GLIDE.replace('r == start', 'r == w[1]')}`);
    for (const name of ['tables/data/wind.csv', 'outside.csv']) write(name, 'h,w\n0,1\n2,3\n');
    const { stdout } = await run('solve', using('data/wind.csv'), '--json');
    expect(JSON.parse(stdout).objective).toBeCloseTo(13, 6);
    for (const name of ['absent.csv', '../outside.csv'])
      await expectRefusal(['check', using(name)], /wind\.ocp:1:/);
  });

  test('--out does not replace a table that the problem reads', async () => {
    write('kept/wind.csv', '1,2\n');
    write('kept/wind.ocp', `const w = table("wind.csv")\n${GLIDE}`);
    await expectRefusal(['solve', 'kept/wind.ocp', '--out', './kept/wind.csv'], /may not replace it/);
    expect(read('kept/wind.csv')).toBe('1,2\n');
  });

  test('--out writes the trajectory as CSV', async () => {
    await run('solve', 'glide.ocp', '--out', 'glide.CSV');
    const [header, ...rows] = read('glide.CSV').trimEnd().split('\n');
    expect(header).toBe('time,r[0],r[1],u[0],u[1]');
    expect(rows.length).toBeGreaterThan(5);
    for (const [t, ...values] of rows.map((row) => row.split(',').map(Number))) {
      expect(values).toEqual([3 - 3 * t, 4 - 4 * t, -3, -4].map((value) => expect.closeTo(value, 4)));
    }
  });

  test('an infeasible problem exits 1, shows the blamed line and is still written', async () => {
    const { code, stdout } = await run('solve', sample('core/too-slow'), '--out', 'slow.json');
    expect(code).toBe(1);
    expect(stdout).toMatch(/line 16 +always: v <= 0\.2/);
    expect(stdout).not.toMatch(/ by \S+e-(9|1\d)/);
    expect(JSON.parse(read('slow.json'))).toMatchObject({ format: 'brachis-result', status: 'infeasible' });
  });

  test('a large result reaches a slow reader whole', async () => {
    const file = write('large.ocp', `${GLIDE.replace('nodes 5', 'nodes 200')}let wide = r[0] * ones(100)\n`);
    const child = start('solve', file, '--json', '--out', 'large.json');
    while (!existsSync(join(folder, 'large.json')) && child.exitCode === null) await setTimeout(50);
    const { stdout } = await finish(child);
    expect(stdout.length).toBeGreaterThan(2 ** 19);
    expect(stdout).toBe(read('large.json'));
  });

  test('a reader that leaves does not stop the solve', async () => {
    const child = start('solve', 'glide.ocp', '--out', 'unread.json');
    child.stdout.destroy();
    expect(await Promise.all([text(child.stderr), once(child, 'exit')])).toEqual(['', [0, null]]);
    expect(JSON.parse(read('unread.json')).objective).toBeCloseTo(25, 6);
  });

  // Windows cannot send a child Ctrl-C.
  test.skipIf(process.platform === 'win32')('Ctrl-C gives a cancelled result', async () => {
    const source = readFileSync(sample('core/dynamic-soaring'), 'utf8').replace(/^nodes \d+/m, 'nodes 200');
    const child = start('solve', write('long.ocp', source), '--out', 'cancelled.json');
    await once(child.stdout, 'readable');
    child.kill('SIGINT');
    expect(await finish(child)).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/^status +cancelled/m),
    });
    expect(JSON.parse(read('cancelled.json')).nodes.time).toHaveLength(200);
  });

  test.skipIf(process.platform === 'win32')('a second Ctrl-C ends a process that is stuck', async () => {
    // Nothing reads the pipe, so the result cannot be written.
    const source = `time 0 to 1\nstate x\ncontrol u\nx' = u\nlet long = t + linspace(0, 1, 1000)\nminimize integral(u^2)`;
    const child = start('solve', write('stuck.ocp', source), '--json');
    await once(child.stdout, 'readable');
    const pressing = setInterval(() => child.kill('SIGINT'), 100);
    const [, signal] = await once(child, 'exit').finally(() => clearInterval(pressing));
    expect(signal).toBe('SIGINT');
  });
});

test('serve says when the page is not built', async () => {
  rmSync(join(folder, 'dist'), { recursive: true, force: true });
  await expectRefusal([], /npm run build/);
});

describe('serve', () => {
  let url: URL;

  /** Unlike `fetch`, this sends the path as it is written. */
  async function get(path: string, method = 'GET') {
    const sent = request({ host: url.hostname, port: url.port, path, method }).end();
    const [response] = (await once(sent, 'response')) as [IncomingMessage];
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }

  beforeAll(async () => {
    for (const name of ['index.html', 'assets/a b.js', 'assets/a.css', 'assets/a.wasm'])
      write(`dist/${name}`, name);
    write('dist-private/notes.txt', 'private');
    symlinkSync(join(folder, 'dist-private'), join(folder, 'dist', 'linked'), 'junction');
    const [line] = await once(start('--port', '0').stdout, 'data');
    url = new URL(/http\S+/.exec(String(line))![0]);
  });

  test('prints a loopback address', () => {
    expect(url.hostname).toBe('127.0.0.1');
  });

  test.each([
    ['/?example=mars-landing', 'index.html', 'text/html; charset=utf-8'],
    ['/assets/a%20b.js', 'assets/a b.js', 'text/javascript; charset=utf-8'],
    ['/assets/a.css', 'assets/a.css', 'text/css; charset=utf-8'],
    ['/assets/a.wasm', 'assets/a.wasm', 'application/wasm'],
  ])('serves %s with its type and the policy', async (path, body, type) => {
    const headers = { 'content-type': type, 'content-security-policy': CONTENT_SECURITY_POLICY };
    expect(await get(path)).toMatchObject({ status: 200, body, headers });
  });

  test.each([
    '/../package.json',
    '/%2e%2e%2fpackage.json',
    '/../dist-private/notes.txt',
    '/linked/notes.txt',
    '/assets',
    '/absent',
    '/%',
    '/%00',
  ])('does not serve %s', async (path) =>
    expect(await get(path)).toMatchObject({ status: 404, body: 'Not Found\n' }),
  );

  test('answers only GET and HEAD', async () => {
    expect(await get('/', 'HEAD')).toMatchObject({ status: 200, body: '' });
    expect(await get('/', 'POST')).toMatchObject({ status: 405 });
  });

  test('says when the port is busy', async () => {
    await expectRefusal(['serve', '--port', url.port], /already in use.*--port/);
  });
});

test('--start begins at a result, and so keeps to its optimum', async () => {
  const text = (side) =>
    `time 0 to 1\nnodes 5\nstate x\ncontrol u guess ${side}\nguess x = ${side} * t\nx' = u\ninitial: x == 0\nfinal: (x - 1) * (x + 2) == 0\nminimize integral(u^2)\n`;
  write('near.ocp', text(1));
  write('far.ocp', text(-2));
  await run('solve', 'far.ocp', '--out', 'far.json');
  const objective = async (...flags) =>
    JSON.parse((await run('solve', 'near.ocp', '--json', ...flags)).stdout).objective;
  expect(await objective()).toBeCloseTo(1, 5);
  expect(await objective('--start', 'far.json')).toBeCloseTo(4, 5);
  await expectRefusal(
    ['solve', 'near.ocp', '--start', 'near.ocp'],
    /near.ocp: error: cannot start .*not JSON/,
  );
  write('other.ocp', text(1).replace(/\bx\b/g, 'y').replace(/\bu\b/g, 'w'));
  await expectRefusal(['solve', 'other.ocp', '--start', 'far.json'], /none of the problem's states/);
});
