import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { arm, HELIX, TRANSFER } from '../../tests/support/handoff-problems';
import { fixture } from '../../tests/support/robots';
import { compile, exportTrajectory, InputError } from '../index';
import { statedError } from './exported';
import { valueOf } from './polynomials';
import { floatText } from './ros-yaml';

async function exported(source: string, format, rate?: number) {
  const problem = compile(source, { files: { 'pendulum.urdf': fixture('pendulum.urdf') } });
  const result = await problem.solve({ errorBar: false });
  expect(result.status, result.message).toBe('optimal');
  const file = await exportTrajectory(problem, result, { format, rate });
  return { ...file, text: String(file.content), error: file.error!, problem, result };
}

const rowsOf = (csv: string) =>
  csv
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));

const statesOf = (oem: string) => oem.match(/^\d{4}-.*/gm)!.map((line) => line.split(' '));

const POINT = "time 0 to 2\nnodes 3\nstate r[3], v[3]\nr' = v\nv' = 0\n";
const DRIFT = `${POINT}initial: r == [0, 1, 0] km, v == [1, 0, 0] m/s\n`.replace('0 to 2', '0 to 2 s');

describe('Crazyflie', () => {
  test('the pieces are within the stated error of a helix, in metres and seconds', async () => {
    const { text, error, summary, warnings } = await exported(HELIX, 'crazyflie');
    let [start, worst] = [0, 0];
    for (const [duration, ...coefficients] of rowsOf(text)) {
      expect(coefficients).toHaveLength(32);
      for (let k = 0; k <= 200; k++) {
        const [x, y, z, yaw] = [0, 8, 16, 24].map((i) =>
          valueOf(coefficients.slice(i, i + 8), (k / 200) * duration),
        );
        const t = start + (k / 200) * duration;
        worst = Math.max(worst, Math.hypot(x - Math.cos(2 * t), y - Math.sin(2 * t), z - 0.1 - 0.1 * t));
        expect(yaw).toBeCloseTo(2 * t, 4);
      }
      start += duration;
    }
    expect(start).toBeCloseTo(12, 5);
    expect(worst).toBeLessThan(error);
    expect(error).toBeLessThan(Math.min(1e-3, 2 * worst));
    expect(summary).toMatch(/pieces over 12 s\. They are within \S+ m/);
    expect(warnings).toEqual([expect.stringContaining('not at rest at the start or the end')]);
  });

  test('a path that 31 pieces cannot hold says so', async () => {
    const { text, warnings } = await exported(HELIX.replace('0.2', '3'), 'crazyflie');
    expect(rowsOf(text)).toHaveLength(31);
    expect(warnings[0]).toMatch(/over the tolerance of 0.001 m, as only 31 pieces fit/);
  });

  test('the position is inferred from its unit, and a file has two pieces at least', async () => {
    const rows = rowsOf((await exported(DRIFT, 'crazyflie')).text);
    expect(rows.map((row) => [row[0], row[1], row[2], row[9]])).toEqual([
      [1, 0, 1, 1000],
      [1, 1, 1, 1000],
    ]);
  });
});

describe('OEM', () => {
  test('an impulse starts a segment at the same epoch', async () => {
    const { text, error } = await exported(TRANSFER, 'oem');
    expect(text.match(/^(START|STOP)_TIME.*/gm)!.map((line) => line.slice(-15, -4))).toEqual(
      ['00:01', '01:31', '01:31', '04:01'].map((time) => `${time}:09.18`),
    );
    expect(text).toContain('OBJECT_NAME = Orbite elevee\nOBJECT_ID = 2026-001A\nCENTER_NAME = EARTH\n');
    const states = statesOf(text);
    const k = states.findIndex(([epoch], i) => epoch === states[i + 1][0]);
    expect(states[k].slice(1).map((value, i) => Number(states[k + 1][i + 1]) - Number(value))).toEqual(
      [0, 0, 0, 0.05, 0.02, 0.03].map((value) => expect.closeTo(value, 3)),
    );
    expect(error).toBeLessThan(2);
  });

  test('a position that is set to a body has its centre and frame, and is in SI', async () => {
    const moon = 'body_position("moon", date("2026-11-01"), "earth")';
    const source = `${POINT}epoch date("2026-11-01")\ninitial: r == ${moon}, v == 0\nlet there = to_equatorial(${moon})\n`;
    const { text, result } = await exported(source, 'oem');
    expect(text).toContain('CENTER_NAME = EARTH\nREF_FRAME = ICRF\n');
    expect(statesOf(text)[0].slice(1, 4).map(Number)).toEqual(
      (result.nodes.values.there[0] as number[]).map((metres) => expect.closeTo(metres / 1000, 3)),
    );
    for (const option of ['center = "SUN"', 'frame = "TEME"'])
      await expect(exported(`${source}export oem with ${option}`, 'oem')).rejects.toThrow(
        'from EARTH, in the ecliptic',
      );
  });

  test('the ecliptic is turned to the equator, and a rate sets the rows', async () => {
    const options = 'center = "SUN", frame = "ecliptic", time_system = "UTC"';
    const { text } = await exported(
      `${DRIFT}epoch date("2030-01-01")\nexport oem with ${options}`,
      'oem',
      10,
    );
    const states = statesOf(text);
    expect(text).toContain('REF_FRAME = EME2000\nTIME_SYSTEM = UTC');
    expect([states.length, states[1][0]]).toEqual([21, '2030-01-01T00:00:00.100000']);
    // The cosine and the sine of the obliquity, from the IAU's 1976 value.
    expect(states[0].slice(1).map(Number)).toEqual(
      [0, 0.917482062069, 0.397777155932, 0.001, 0, 0].map((value) => expect.closeTo(value, 9)),
    );
  });
});

describe('JointTrajectory', () => {
  test.each(['linear', 'constant'] as const)('with a %s hold', async (hold) => {
    const { text, warnings, error, result } = await exported(arm(hold), 'yaml');
    const { joint_names, points } = parse(text, { version: '1.1' });
    expect([joint_names, warnings]).toEqual([['no', 'slide: #1 é'], []]);
    expect(error).toBeLessThanOrEqual(1e-5);
    const times = points.map(({ time_from_start: { sec, nanosec } }) => sec + nanosec / 1e9);
    expect(times.every((time, k) => k === 0 || time > times[k - 1])).toBe(true);
    expect(times).toEqual(expect.arrayContaining(result.nodes.time));
    expect(points.at(-1).velocities).toEqual([0, 0]);
    expect(points[0].effort).toEqual(result.nodes.values.force[0]);
    // At the start the acceleration is the force. Where that steps, a point could not hold both.
    expect(points[0].accelerations).toEqual(hold === 'linear' ? points[0].effort : undefined);
  });

  test("a robot's joints have the names in its file, and no efforts unless they are asked for", async () => {
    const { text } = await exported(
      `const arm = robot("pendulum.urdf")\nconst n = joint_count(arm)\ntime 0 to 1\nnodes 4\nstate v[n], q[n]
q' = v\nv' = forward_dynamics(arm, q, v, 0)\ninitial: q == 0.2, v == 0`,
      'yaml',
      10,
    );
    const { joint_names, points } = parse(text);
    const moving = [...fixture('pendulum.urdf').matchAll(/<joint name="(\w+)" type="(?!fixed)/g)];
    expect(joint_names).toEqual(moving.map(([, name]) => name));
    expect(points).toHaveLength(11);
    expect(points[0]).toMatchObject({ positions: joint_names.map(() => expect.closeTo(0.2, 8)) });
    expect(points[0].effort).toBeUndefined();
  });

  test('every number reads back in YAML 1.1 as the same float', () => {
    const readsBack = fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (value) => {
      expect(floatText(value)).toMatch(/^-?\d+\.\d+(e[-+]\d+)?$/);
      expect(Number(floatText(value))).toBe(value + 0);
    });
    fc.assert(readsBack, { seed: 1 });
  });
});

test('a stated error is never below the measured one', () => {
  const covers = fc.property(fc.double({ min: 1e-20, max: 1e12, noNaN: true }), (measured) => {
    expect(statedError(measured) / measured).toSatisfy((ratio: number) => ratio > 1.19 && ratio < 1.33);
  });
  fc.assert(covers, { seed: 1 });
});

test('a result that is not verified says so, in the file too', async () => {
  const problem = compile(`${arm('linear')}epoch 0
export oem(q) with center = "MOON", frame = "ICRF", length_unit = "m"
export crazyflie(concat(q, 1)) with length_unit = 1`);
  const run = problem.start();
  await run.step();
  const result = await run.cancel();
  for (const format of ['csv', 'oem', 'mcap', 'yaml', 'crazyflie'] as const) {
    const { content, warnings } = await exportTrajectory(problem, result, { format });
    expect(warnings[0]).toMatch(/^NOT VERIFIED: the status is cancelled/);
    if (format !== 'csv') expect(Buffer.from(content).toString()).toContain(warnings[0]);
  }
});

test('a result of other dynamics is refused', async () => {
  const { result } = await exported(DRIFT, 'csv');
  const other = compile(DRIFT.replace("v' = 0", "v' = [9, 0, 0] m/s^2"));
  await expect(exportTrajectory(other, result, { format: 'crazyflie' })).rejects.toThrow('does not follow');
  await expect(exportTrajectory(compile(HELIX), result, { format: 'csv', rate: 1 })).rejects.toThrow(
    'no angle',
  );
  await expect(exportTrajectory(other, {} as never, { format: 'csv' })).rejects.toThrow(InputError);
});

test.each([
  [POINT, 'crazyflie', 3, /unit of `r` is unknown.*`export crazyflie\(r\) with length_unit = "m"`/],
  [DRIFT, 'oem', 3, /centre and the frame of `r` are unknown.*center = "EARTH", frame = "EME2000"/],
  [`${DRIFT}export oem with center = "MARS"`, 'oem', 7, /The frame of `r` is unknown. Add `frame =/],
  [`${DRIFT}export oem with center = "MARS", frame = MCI`, 'oem', 1, /date at time 0 is unknown.*`epoch/],
  [`${DRIFT}export crazyflie(v)`, 'crazyflie', 7, /`v` is no position: it is in m\/s/],
  [`${DRIFT}export crazyflie(r, r[0])`, 'crazyflie', 7, /`r\[0\]` must be an angle/],
  [`${DRIFT}export crazyflie with length_unit = "ft"`, 'crazyflie', 7, /has a unit already/],
  [`${DRIFT}state p[3]\np' = v`, 'crazyflie', 3, /could be `r` or `p`/],
  [arm('linear'), 'crazyflie', undefined, /No state is plainly a position/],
  [POINT, 'mcap', 3, /names of the joints in `r` are unknown.*"joint3"/],
  [`${POINT}export joint_trajectory with names = ["a"]`, 'yaml', 3, /3 elements, but 1 joint is named/],
  ['state x\nnext x = x', 'yaml', undefined, /needs continuous time/],
])('what the text leaves unknown is named: %#', async (source, format, line, message) => {
  const problem = compile(source);
  const result = await problem.start().cancel();
  const error = await exportTrajectory(problem, result, { format: format as never }).catch((e) => e);
  expect([error.message, error.span?.line]).toEqual([expect.stringMatching(message), line]);
});

test.each([
  ['export gpx(r)', /not a format; the choices are oem/],
  ['export crazyflie(r[0:2])', /must be a vector of 3/],
  ['export oem(r) with frame = "J2000"', /not a value of `frame`/],
  ['export oem(r) with centr = "SUN"', /did you mean `center`/],
  ['export oem(r) with name = "é"', /ASCII/],
  ['export oem(r) with length_unit = "s"', /takes a unit such as "km"/],
  ['export crazyflie(r) with tolerance = 0', /above 0/],
  ['export joint_trajectory(r) with names = ["a", "b", "a"]', /Two joints are named "a"/],
  ['export oem, oem', /`oem`/],
])('%s is an error', (line, message) => expect(() => compile(POINT + line)).toThrow(message));

test('`export` is still free as a name', () => {
  expect(compile("time 0 to 1\nstate export\nexport' = -export\ninitial: export == 1").warnings).toEqual([]);
});
