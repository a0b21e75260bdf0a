import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { packagePath } from '../../src/cli/package-path';
import { TRAJECTORY_FORMATS } from '../../src/handoff/formats';
import { prepareExport } from '../../src/handoff/prepare';
import { arm, TRANSFER } from '../support/handoff-problems';
import { compileText, conic } from '../support/solve';
import { peerPath, runPython, smallPython } from './support';

const example = (name: string) => readFileSync(packagePath('examples', `${name}.ocp`), 'utf8');
const JOINTS = ['no', 'slide: #1 é', 0, 0];

/** The file must be within its stated error of the quantity, and that error within `most`. */
const CASES = [
  {
    name: 'an orbit with a burn',
    format: 'oem',
    source: TRANSFER,
    of: 'r',
    most: 2,
    about: [2, 'EARTH', 'EME2000', '2026-11-01T00:01:09.184'],
  },
  { name: 'an arm', format: 'mcap', source: arm('linear'), of: 'q', most: 1e-5, about: JOINTS },
  {
    name: 'an arm with held forces',
    format: 'mcap',
    source: arm('constant'),
    of: 'q',
    most: 1e-5,
    about: JOINTS,
  },
  { name: 'an arm', format: 'yaml', source: arm('linear'), of: 'q', most: 1e-5, about: JOINTS },
  { name: 'the example', format: 'crazyflie', source: example('crazyflie'), of: 'r', most: 1e-3, about: [] },
  { name: 'a race', format: 'crazyflie', source: example('drone-race'), of: 'r', most: 1e-3, about: [] },
] as const;

void test('the real readers load each export, and stay near our trajectory', async (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'brachis-handoff-'));
  t.after(() => rmSync(folder, { recursive: true }));
  const jobs = [];
  for (const [i, { format, source, of }] of CASES.entries()) {
    const problem = compileText(source);
    const result = await problem.solve({ conic, errorBar: false });
    assert.equal(result.status, 'optimal', result.message);
    const { content, error } = await (await prepareExport(problem.model, format))(result);
    const path = join(folder, i + TRAJECTORY_FORMATS[format].endings[0]);
    writeFileSync(path, content);
    // The solver's own samples, which the exporters' integrator has no part in. An OEM's last epoch is rounded.
    const { time, values } = result.trajectory;
    const factor = result.units?.[of]?.unit?.factor ?? 1;
    const ours = (values[of] as number[][]).map((row) => row.map((value) => value * factor));
    jobs.push({ format, path, times: time.slice(0, -1).map((own) => own - time[0]), ours, error: error! });
  }
  const read = runPython(smallPython(), [peerPath('read_trajectory.py')], JSON.stringify(jobs));

  for (const [i, { name, format, most, about }] of CASES.entries()) {
    await t.test(`${format}: ${name}`, (own) => {
      const { ours, error, times } = jobs[i];
      const size = format === 'mcap' || format === 'yaml' ? Math.max : Math.hypot;
      const distances = times.map((_, k) =>
        size(...ours[k].map((value, j) => Math.abs(value - read[i].values[k][j]))),
      );
      const worst = Math.max(...distances);
      own.diagnostic(`${worst.toExponential(1)} apart at ${times.length} times; the export states ${error}`);
      assert.deepEqual(read[i].about, about);
      assert.ok(worst <= error && error <= most);
    });
  }
});
