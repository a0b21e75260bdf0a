import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { useCommandLine } from '../../tests/support/command-line';
import { arm, HELIX } from '../../tests/support/handoff-problems';

const BEAD = readFileSync(new URL('../formats/openscvx/fixtures/bead.yaml', import.meta.url), 'utf8');
const { run, read, write, expectRefusal } = useCommandLine();

test('an OpenSCvx file is solved directly, and converts to text that passes the check', async () => {
  write('bead.yaml', Buffer.from(`\uFEFF${BEAD}`, 'utf16le'));
  const { stdout } = await run('solve', 'bead.yaml', '--json', '--set', 'g=2.4525');
  expect(JSON.parse(stdout).objective).toBeCloseTo(2 * 1.801295, 5);
  expect(await run('convert', 'bead.yaml', '--out', 'bead.ocp')).toEqual({ code: 0, stdout: '', stderr: '' });
  expect(read('bead.ocp')).toContain("speed' = g * cos(angle[0])");
  expect((await run('check', 'bead.ocp')).code).toBe(0);
});

test('an error has its place in the original', async () => {
  write('bad.yml', BEAD.replace('g * Cos', 'h * Cos'));
  await expectRefusal(['check', 'bad.yml'], /^bad\.yml:23:10: error: Unknown name `h`/);
});

test('a CasADi script is written, or what it cannot express is named', async () => {
  write('even.yaml', BEAD.replace('max: 4', 'max: 4, uniform_time_grid: yes'));
  expect((await run('convert', 'even.yaml', '--to', 'casadi')).stdout).toContain('"g": [9.81]');
  write('uneven.yaml', BEAD);
  await expectRefusal(['convert', 'uneven.yaml', '--to', 'casadi'], /\(converted\):5:.*`adaptive` nodes/);
  await expectRefusal(['convert', 'even.yaml', '--to', 'casadi', '--out', 'even.yaml'], /ends in \.py/);
});

test('a trajectory is exported with its error, or refused before the solve', async () => {
  write('helix.ocp', HELIX);
  const flown = await run('solve', 'helix.ocp', '--out', 'helix.csv', '--format', 'crazyflie');
  expect(flown.stdout).toMatch(/^helix\.csv: \d+ pieces over 12 s\. They are within/m);
  expect(read('helix.csv')).toMatch(/^duration,x\^0,/);
  write('arm.ocp', arm('linear'));
  const bagged = await run('solve', 'arm.ocp', '--json', '--out', 'arm.mcap', '--rate', '50');
  expect(JSON.parse(bagged.stdout).status).toBe('optimal');
  expect(bagged.stderr).toMatch(/^arm\.mcap: 101 points/);
  expect(read('arm.mcap')).toContain('MCAP0');
  await expectRefusal(['solve', 'arm.ocp', '--out', 'arm.oem'], /No state is plainly a position/);
  await expectRefusal(['solve', 'arm.ocp', '--out', 'arm.json', '--rate', '5'], /--rate needs a file/);
});
