import { expect, test } from 'vitest';
import { useCommandLine } from '../../tests/support/command-line';

const { run, read, write, expectRefusal } = useCommandLine();

const DECAY = write('decay.ocp', "time 0 to 1\nstate x\nx' = -x^2\nfinal: x == 0.5\nfn relay(e) = sign(e)");
const MASS = write(
  'mass.ocp',
  "time 0 to 30\nstate x, v\ncontrol u\nx' = v\nv' = u\ninitial: x == 1, v == 0\nfinal: x == 0\nminimize integral(u^2)",
);

test.concurrent.each([
  [['simulate', DECAY, '--backward'], /x +1 +0\.5\n/],
  [['linearize', DECAY, '--set', 'initial(x)=1'], /A +x\n +x +-2\n[^]*x +0\.2(5|4999)/],
  [['lqr', MASS, '--Q', '[1, 1]'], /\n +0 +u +1 +1\.732051\n/],
  [['response', MASS, '--kind', 'impulse', '--duration', '2'], /impulse in u → x +2 +2 +2\n/],
  [['describe', DECAY, '--fn', 'relay', '--amplitudes', '[2, 4]'], /2 +0\.6366198\n +4 +0\.3183099/],
])('%j prints its answer', async (args, answer) => {
  expect(await run(...args)).toEqual({ code: 0, stderr: '', stdout: expect.stringMatching(answer) });
});

test.concurrent('--json prints the answer alone, and --out saves it', async () => {
  const { stdout } = await run('lqr', MASS, '--json', '--out', 'gains.csv');
  const { K, ...rest } = JSON.parse(stdout);
  expect(rest).toMatchObject({ format: 'brachis-gains', version: 1, states: ['x', 'v'], inputs: ['u'] });
  expect(read('gains.csv').split('\n', 2)).toEqual(['time,x → u,v → u', `0,${K[0]}`]);
});

test.concurrent('a simulation that blows up exits with 1, and bad input with 2', async () => {
  expect(await run('simulate', DECAY, '--set', 'initial(x)=-2')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^failed: Line 3.*t = 0\.5\./),
  });
  await expectRefusal(['simulate', DECAY], /^decay\.ocp:2:\d+: error: .*initial value of x/);
  await expectRefusal(['response', MASS, '--at', '[1, 2]'], /--at \[1, 2\]: expected one number/);
});
