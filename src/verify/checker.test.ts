import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { modelOf, trajectoryOf, writtenParameters } from '../../tests/support/model';
import { Checker } from './checker';

function check(source: string, at: (place: number) => number[], variables: number[] = [], floor = 1e-9) {
  const model = modelOf(source);
  const floors = new Float64Array(model.states.length + model.controls.length + variables.length).fill(floor);
  return new Checker(model).check(trajectoryOf(model, at, variables), writtenParameters(model), floors);
}

/** x = t, on nodes a third apart. The given text starts on line 5. */
const drift = (text: string) => check(`time 0 to 1\nnodes 4\nstate x\nx' = 1\n${text}`, (t) => [t]);

/** A throw that peaks at 1.25 at t = 0.5, between nodes at which h is 1.11. */
const thrown = (text: string) =>
  check(`time 0 to 1\nnodes 4\nstate h, v\nh' = v\nv' = -10\n${text}`, (t) => [5 * t * (1 - t), 5 - 10 * t]);

describe('dynamics', () => {
  const GROWTH = "time 0 to 1\nnodes 5\nstate x\ncontrol u\nx' = x * u\nminimize integral(x * u)";

  test('an exact flow under a ramp passes, with its integral', () => {
    const verdict = check(GROWTH, (t) => [Math.exp(t * t), 2 * t]);
    expect(verdict).toMatchObject({ passed: true, reason: '', defects: [] });
    expect(verdict.worstDefect).toBeLessThan(1e-10);
    expect(verdict.objective).toBeCloseTo(Math.E - 1, 9);
  });

  test('a constant hold does not ramp', () => {
    const source = GROWTH.replace('control u', 'control u hold constant');
    expect(check(source, (t) => [Math.exp(t * t), 2 * t]).passed).toBe(false);
    expect(check(source, (t) => [Math.exp(t * (t - 0.25)), Math.min(2 * t, 1.5)]).passed).toBe(true);
  });

  test.each([1e-6, 1, 1e6])('a miss counts above 1e-6 of the state, whose size is %f', (size) => {
    const off = (by: number) =>
      check(GROWTH, (t) => [size * (Math.exp(t * t) + (t === 1 ? by * Math.E : 0)), 2 * t]);
    expect(off(0.9e-6).passed).toBe(true);
    expect(off(1.1e-6)).toMatchObject({
      passed: false,
      defects: [{ interval: 3, state: 0, relative: expect.closeTo(1.1e-6, 8) }],
      reason: expect.stringMatching(/^Line 5: the dynamics of x miss the node at t = 1 /),
    });
  });

  test('time may start at a variable, and rates may use it and parameters', () => {
    const source = "param k = 2\nvariable t0\ntime t0 to 3\nstate x\nx' = k * t\nmaximize final(x) + t0";
    expect(check(source, (s) => [(1 + 2 * s) ** 2], [1])).toMatchObject({ passed: true, objective: 10 });
    expect(check(source, (s) => [(5 - 2 * s) ** 2], [5]).reason).toMatch(/^Line 3: time runs backwards/);
  });

  test('a stiff lag passes on a coarse mesh', () => {
    const source = "time 0 to 1\nnodes 3\nstate x\nx' = -1e7 * (x - cos(t)) - sin(t)";
    expect(check(source, (t) => [t === 0 ? 5 : Math.cos(t)]).passed).toBe(true);
  });

  test.each([
    ['exp(-((t - 0.4321) / 1e-4)^2)', 1e-4 * Math.sqrt(Math.PI)],
    ['pos(1 - abs(t - 0.4321) / 1e-4)', 1e-4],
    ['interp(t, [0, 0.432, 0.4321, 0.4322, 1], [0, 0, 1, 0, 0])', 1e-4],
    ['(tanh((t - 0.432) / 1e-6) - tanh((t - 0.4321) / 1e-6)) / 2', 1e-4],
    ['1 / cosh((t - 0.4321) / 1e-3)^2', 2e-3],
  ])('the narrow pulse %s is not stepped over', (pulse, area) => {
    expect(drift(`minimize integral(${pulse})`).objective / area).toBeCloseTo(1, 4);
  });
});

describe('constraints', () => {
  test('a peak between nodes is found, with its size and time', () => {
    expect(thrown('at nodes: h <= 1.2').passed).toBe(true);
    expect(thrown('always: h <= 1.2 as "roof"')).toMatchObject({
      passed: false,
      reason: 'Line 6: "roof" is violated by 0.05 at t = 0.5.',
      findings: [{ line: 6, violation: expect.closeTo(0.05, 6), time: expect.closeTo(0.5, 3) }],
    });
  });

  test('bounds hold between nodes too, unless they mean none', () => {
    const bounded = (bound: number) =>
      check(`param top = ${bound}\ntime 0 to 1\nnodes 2\nstate h in [-inf, top]\nh' = 1 - 2 * t`, () => [0]);
    expect(bounded(0.2).reason).toBe('Line 4: a bound of h is violated by 0.05 at t = 0.5.');
    expect(bounded(1e19)).toMatchObject({ passed: true, findings: [] });
  });

  test('a window holds only between its nodes', () => {
    expect(thrown('over 0..1: h <= 1.2\nover 2..3: h <= 1.2').passed).toBe(true);
    expect(thrown('over 1..2: h <= 1.2').passed).toBe(false);
  });

  test.each([1e-6, 1, 1e6])('the tolerance is 1e-4 of the terms, whose size is %f', (size) => {
    expect(thrown(`always: ${size} * h <= ${size} * 1.25 * (1 - 0.9e-4)`).passed).toBe(true);
    expect(thrown(`always: ${size} * h <= ${size} * 1.25 * (1 - 1.1e-4)`).passed).toBe(false);
  });

  test('an equality is broken from either side', () => {
    expect(thrown('always: v^2 / 2 + 10 * h == 12.5').passed).toBe(true);
    for (const sign of '+-')
      expect(drift(`always: x ${sign} 0.01 * sin(3 * pi * t) == t`).passed).toBe(false);
  });

  test('ends, nodes and integrals are read', () => {
    const { findings } = thrown('require: integral(h) >= 1, final(v) == -4, node(v, 1) <= initial(v)');
    expect(findings.map(({ violation }) => violation)).toEqual(
      [1 / 6, 1, 0].map((v) => expect.closeTo(v, 9)),
    );
  });

  test("a held control is judged at its interval's end, just before it jumps", () => {
    const source = "time 0 to 1\nnodes 3\nstate x\ncontrol u hold constant\nx' = 1\nalways: u + x <= 1";
    const { findings } = check(source, (t) => [t, t === 0 ? 0.6 : 0]);
    expect(findings[0]).toMatchObject({ violation: expect.closeTo(0.1, 9), time: 0.5 });
  });

  test('the spans in which a constraint binds are reported', () => {
    const { findings } = drift('always: min(x, 0.5) <= 0.5\nalways: x <= 2');
    expect(findings.map(({ active }) => active)).toEqual([[[expect.closeTo(0.5, 3), 1]], []]);
  });

  // Each is 1 at x = c and below 0.5 wherever x is more than a few w from c.
  test.each([
    'exp(-((x - c) / w)^2)',
    '1 / (1 + ((x - c) / w)^2)',
    'pos(1 - abs(x - c) / w)',
    'w / norm([x - c, w])',
    '1 - tanh((x - c) / w)^2',
    '1 - atan(((x - c) / w)^2)',
    '(sign(x - c + w) - sign(x - c - w)) / 2',
    'max(0, 1 - ((x - c) / w)^4)',
    'min(1, w^2 * (x - c)^-2)',
    'interp((x - c) / w, [-1e9, -1, 0, 1, 1e9], [0, 0, 1, 0, 0])',
    'clamp(2 - norm([x - c, 2 * (t - c)], inf) / w, 0, 1)',
    'logsumexp([-20, 1 - ((x - c) / w)^2])',
    'cos(x - c)^(1 / w^2)',
  ])('the spike %s is caught wherever it is and however narrow', (spike) => {
    const model = modelOf(
      `param c = 0.5\nparam w = 1\ntime 0 to 1\nnodes 4\nstate x\nx' = 1\nalways: ${spike} <= 0.9`,
    );
    const checker = new Checker(model);
    const trajectory = trajectoryOf(model, (t) => [t]);
    const property = fc.property(
      fc.integer({ min: 1, max: 9599 }),
      fc.integer({ min: 1, max: 5 }),
      (n, digits) => {
        const verdict = checker.check(
          trajectory,
          Float64Array.of(n / 9600, 10 ** -digits),
          Float64Array.of(1),
        );
        expect(verdict.passed).toBe(false);
        expect(verdict.findings[0].violation).toBeCloseTo(0.1, 3);
      },
    );
    fc.assert(property, {
      seed: 1,
      numRuns: 40,
      examples: [
        [1, 3],
        [1, 4],
        [3199, 3],
        [9599, 4],
      ],
    });
  });

  test.each([24, 48, 96, 1000])('a wave of %i cycles cannot hide between readings', (cycles) => {
    expect(drift(`always: sin(2 * pi * ${cycles} * x) <= 0.99`).findings[0].violation).toBeCloseTo(0.01, 5);
  });

  test('the peak of a random wiggle is the one that a dense search finds', () => {
    const model = modelOf(`param a = zeros(4)
      time 0 to 1
      nodes 3
      state x, v
      x' = 9 * v
      v' = -9 * x
      always: a[0] * x + a[1] * x * v + a[2] * v^3 + a[3] * t * x^4 <= -10`);
    const checker = new Checker(model);
    const at = (t: number) => [Math.sin(9 * t), Math.cos(9 * t)];
    const weight = fc.integer({ min: -100, max: 100 }).map((n) => n / 100);
    const property = fc.property(fc.tuple(weight, weight, weight, weight), (a) => {
      const values = Array.from({ length: 20_001 }, (_, i) => {
        const [x, v] = at(i / 20_000);
        return a[0] * x + a[1] * x * v + a[2] * v ** 3 + ((a[3] * i) / 20_000) * x ** 4;
      });
      const { findings } = checker.check(
        trajectoryOf(model, at),
        Float64Array.from(a),
        Float64Array.of(1, 1),
      );
      expect(Math.abs(findings[0].violation / (10 + Math.max(...values)) - 1)).toBeLessThan(2e-4);
    });
    fc.assert(property, { seed: 2, numRuns: 40 });
  });

  test('a floor keeps noise about zero from counting, but excuses no real violation', () => {
    const source = "time 0 to 1\nstate x\nx' = 0\nfinal: x == 0\nalways: exp(30 * x) <= 1";
    expect(check(source, () => [1e-12], [], 1).passed).toBe(true);
    expect(check(source, () => [1e-3], [], 1).findings.map(({ passed }) => passed)).toEqual([false, false]);
  });

  test('a floor that dwarfs the trajectory excuses nothing', () => {
    const source = "time 0 to 1\nstate x\nx' = 0\nfinal: x == 2.01";
    const { defects, findings } = check(source, (t) => [2 * t], [], 1e9);
    expect([defects.length, findings[0].passed]).toEqual([29, false]);
  });

  test.each(['1 / (x - 0.5)^2 >= 5', 'exp(40 * x) >= 2', 'sumsq(200 * x - 90) >= 1', '(30 * x - 13)^8 >= 1'])(
    'that %s holds by far elsewhere does not excuse it where it fails',
    (constraint) => expect(drift(`always: ${constraint}`).passed).toBe(false),
  );

  test.each(['final: (30 - 30 * x)^4 >= 1', 'require: final((30 - 30 * x)^4) == 1'])(
    'nor does %s pass',
    (text) => {
      expect(drift(text).passed).toBe(false);
    },
  );

  test('a constraint whose terms vanish where it binds keeps the scale of its unknowns', () => {
    expect(drift('always: x >= 2e-5, x^2 + x >= 2e-5, (1 - x) * x >= 2e-5').passed).toBe(true);
  });
});

describe('what is not a number never passes', () => {
  test.each([
    ['always: sqrt(abs(x - 0.45) - 0.001) <= 5', /^Line 5: .* is not a finite number at t = 0.4/],
    ['always: log(x - 0.1) <= 5', /^Line 5: .* is not a finite number at t = 0\./],
    ['final: asin(2 * x) <= 5', /^Line 5: .* is not a finite number/],
    ['require: sqrt(-final(x)) == 1', /^Line 5: .* is not a finite number\.$/],
    ['minimize log(initial(x))', /^Line 5: the objective is not a finite number/],
    ['minimize integral(1 / abs(x - 0.45))', /blow up, .* at t = 0.45/],
    ['minimize integral(sqrt(0.5 - x))', /not a number, at t = 0.5/],
  ])('%s', (text, reason) => {
    expect(drift(text)).toMatchObject({ passed: false, reason: expect.stringMatching(reason) });
  });

  test.each([NaN, Infinity])('an unknown that is %f, wherever it is', (bad) => {
    const source = "variable p\ntime 0 to 1\nnodes 3\nstate x\ncontrol unused\nx' = 0";
    expect(check(source, () => [1, 1], [bad]).passed).toBe(false);
    for (const node of [0, 0.5, 1]) {
      expect(check(source, (t) => [t === node ? bad : 1, 1], [1]).passed).toBe(false);
      expect(check(source, (t) => [1, t === node ? bad : 1], [1]).passed).toBe(false);
    }
  });

  test('a flow that blows up', () => {
    const verdict = check("time 0 to 2\nnodes 2\nstate x\nx' = x^2", (s) => [1 / (1 - 2 * s)]);
    expect(verdict).toMatchObject({
      passed: false,
      worstDefect: Infinity,
      reason: expect.stringMatching(/t = 1\./),
    });
  });
});

test('each phase has its own dynamics, constraints and share of an integral', () => {
  const model = modelOf(`state x
    phase up {
      time 0 to 1
      nodes 3
      x' = 1
      always: x <= 1
    }
    phase down {
      time 1 to 2
      nodes 3
      jump x = x + 2
      x' = -2
      always: x >= 1.5
    }
    minimize integral(x)`);
  const run = (restart: number) => {
    const phases = [(s) => [s], (s) => [restart - 2 * s]].flatMap((at) => trajectoryOf(model, at).phases);
    return new Checker(model).check(
      { variables: new Float64Array(), phases },
      new Float64Array(),
      Float64Array.of(0),
    );
  };
  const broken = (restart: number) =>
    run(restart).findings.flatMap(({ passed, line }) => (passed ? [] : line));
  expect(run(3)).toMatchObject({ objective: expect.closeTo(2.5, 9), defects: [] });
  expect([broken(3), broken(4)]).toEqual([[13], [11]]);
});

test('a check leaves nothing behind for the next', () => {
  const model = modelOf(
    "param k = 1\ntime 0 to 1\nstate x\nx' = k\nalways: x <= 0.9 * k\nminimize integral(x)",
  );
  const run = (checker: Checker, k: number) =>
    checker.check(
      trajectoryOf(model, (t) => [k * t]),
      Float64Array.of(k),
      Float64Array.of(0),
    );
  const used = new Checker(model);
  for (const k of [1e9, NaN]) run(used, k);
  expect(run(used, 1)).toEqual(run(new Checker(model), 1));
});
