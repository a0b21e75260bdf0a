import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { createClarabel } from './clarabel';
import type { Cone, ConicProblem, SparseMatrix } from './solver';

const binary = readFileSync(new URL('../../clarabel-wasm/clarabel.wasm', import.meta.url));
const module = new WebAssembly.Module(binary);
const clarabel = createClarabel(module);

function sparse(dense: number[][], columns: number): SparseMatrix {
  const [starts, rows, values]: number[][] = [[0], [], []];
  for (let column = 0; column < columns; column++) {
    dense.forEach((entries, row) => {
      if (entries[column] === 0) return;
      rows.push(row);
      values.push(entries[column]);
    });
    starts.push(rows.length);
  }
  return {
    rows: dense.length,
    columns,
    columnStarts: Int32Array.from(starts),
    rowIndices: Int32Array.from(rows),
    values: Float64Array.from(values),
  };
}

function problem(data: {
  P?: number[][];
  q: number[];
  A: number[][];
  b: number[];
  cones: Cone[];
}): ConicProblem {
  const { q, P = q.map(() => q.map(() => 0)), A, b, cones } = data;
  return {
    P: sparse(P, q.length),
    q: Float64Array.from(q),
    A: sparse(A, q.length),
    b: Float64Array.from(b),
    cones,
  };
}

function expectClose(actual: Float64Array, expected: number[], digits = 6) {
  expect([...actual]).toEqual(expected.map((value) => expect.closeTo(value, digits)));
}

const diagonal = (values: number[]) => values.map((value, i) => values.map((_, j) => (i === j ? value : 0)));
const nonnegative = (size: number): Cone[] => [{ kind: 'nonnegative', size }];

/** Maximise 3x + 4y on the unit disc. */
const disc = problem({
  q: [-3, -4],
  A: [[0, 0], ...diagonal([-1, -1])],
  b: [1, 0, 0],
  cones: [{ kind: 'secondOrder', size: 3 }],
});

/** Collects the memory of every instance made from now on. */
function watchInstances(): WebAssembly.Memory[] {
  const memories: WebAssembly.Memory[] = [];
  const { Instance } = WebAssembly;
  vi.spyOn(WebAssembly, 'Instance').mockImplementation(function (...args) {
    const instance = new Instance(...args);
    memories.push(instance.exports.memory as WebAssembly.Memory);
    return instance;
  });
  return memories;
}

afterEach(() => vi.restoreAllMocks());

describe('closed forms', () => {
  test('a quadratic given by its upper triangle, on a line', () => {
    // x² + xy + y² with x + y = 2.
    const P = [
      [2, 1],
      [0, 2],
    ];
    const solution = clarabel.solve(
      problem({ P, q: [0, 0], A: [[1, 1]], b: [2], cones: [{ kind: 'zero', size: 1 }] }),
    );
    expect(solution).toMatchObject({ status: 'solved', objective: expect.closeTo(3, 6), message: undefined });
    expectClose(solution.x, [1, 1]);
    expectClose(solution.z, [-3]);
  });

  test('no constraints at all', () => {
    expectClose(clarabel.solve(problem({ P: [[2]], q: [-6], A: [], b: [], cones: [] })).x, [3]);
  });

  test('a linear program, with a slack row and an infinite bound', () => {
    const A = [
      [1, 2],
      [3, 1],
      [1, 0],
      [0, 1],
    ];
    const solution = clarabel.solve(
      problem({ q: [-1, -1], A, b: [4, 6, 5, Infinity], cones: nonnegative(4) }),
    );
    expectClose(solution.x, [1.6, 1.2]);
    expectClose(solution.z, [0.4, 0.2, 0, 0]);
    expectClose(solution.s.subarray(0, 3), [0, 0, 3.4]);
  });

  test('the second-order cone', () => {
    const solution = clarabel.solve(disc);
    expectClose(solution.x, [0.6, 0.8]);
    expectClose(solution.z, [5, -3, -4]);
  });

  test('the exponential cone', () => {
    // Minimise z with exp(2) <= z.
    const solution = clarabel.solve(
      problem({ q: [1], A: [[0], [0], [-1]], b: [2, 1, 0], cones: [{ kind: 'exponential' }] }),
      // On a curved cone the dual's error is about the square root of the gap.
      { tolerance: 1e-11 },
    );
    const e2 = Math.exp(2);
    expectClose(solution.x, [e2]);
    expectClose(solution.z, [-e2, e2, 1], 3);
  });

  test('the power cone', () => {
    // Maximise z with 16^(1/4) 81^(3/4) >= |z|.
    const cones: Cone[] = [{ kind: 'power', exponent: 0.25 }];
    const solution = clarabel.solve(problem({ q: [-1], A: [[0], [0], [-1]], b: [16, 81, 0], cones }));
    expectClose(solution.x, [54], 5);
    expectClose(solution.z, [54 / 64, 0.5, -1], 3);
  });

  test('the projection of any point on a ball, and its multiplier', () => {
    const points = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, maxLength: 12 });
    const radius = 2.5;
    const projects = (point: number[]) => {
      const zeros = point.map(() => 0);
      const ball = problem({
        P: diagonal(point.map(() => 1)),
        q: point.map((value) => -value),
        A: [zeros, ...diagonal(point.map(() => -1))],
        b: [radius, ...zeros],
        cones: [{ kind: 'secondOrder', size: point.length + 1 }],
      });
      const { x, z } = clarabel.solve(ball, { tolerance: 1e-10 });
      const length = Math.hypot(...point);
      expectClose(
        x,
        point.map((value) => value * Math.min(1, radius / length)),
        4,
      );
      expect(z[0]).toBeCloseTo(Math.max(0, length - radius), 4);
    };
    fc.assert(fc.property(points, projects), { seed: 1 });
  });
});

describe('statuses and settings', () => {
  test('an infeasible problem comes with its certificate', () => {
    const { status, z } = clarabel.solve(
      problem({ q: [1], A: [[1], [-1]], b: [1, -2], cones: nonnegative(2) }),
    );
    expect(status).toBe('primalInfeasible');
    expect(z[0]).toBeGreaterThan(0);
    expect(z[1] / z[0]).toBeCloseTo(1, 6);
  });

  test('an unbounded problem comes with its ray', () => {
    const { status, x } = clarabel.solve(problem({ q: [1], A: [[1]], b: [1], cones: nonnegative(1) }));
    expect(status).toBe('dualInfeasible');
    expect(x[0]).toBeLessThan(0);
  });

  test.each([
    [{ max_iter: 1 }, 'maxIterations'],
    [{ time_limit: -1 }, 'maxTime'],
    [{ time_limit: Infinity }, 'solved'],
    [{ max_iter: 4, tol_gap_abs: 0, tol_gap_rel: 0 }, 'almostSolved'],
    [{ min_terminate_step_length: 1 }, 'insufficientProgress'],
  ])('%o gives %s', (settings, status) => {
    expect(createClarabel(module, settings).solve(disc).status).toBe(status);
  });

  test('a looser tolerance stops sooner', () => {
    expect(clarabel.solve(disc, { tolerance: 1e-2 }).iterations).toBeLessThan(
      clarabel.solve(disc).iterations,
    );
  });

  test('verbose returns the log', () => {
    expect(createClarabel(module, { verbose: true }).solve(disc).message).toMatch(/status = Solved/);
  });
});

describe('recovery', () => {
  test.each<[string, Partial<ConicProblem>, RegExp]>([
    ['cones of the wrong size', { cones: nonnegative(2) }, /size of cones/],
    ['a NaN cost', { q: Float64Array.of(NaN, 1) }, /q holds/],
    ['a NaN bound', { b: Float64Array.of(NaN, 0, 0) }, /b holds/],
    ['a short vector', { q: Float64Array.of(1) }, /do not match/],
    ['a short matrix', { A: { ...disc.A, values: Float64Array.of(1) } }, /arrays of A/],
    ['a row out of range', { A: { ...disc.A, rowIndices: Int32Array.of(1, 7) } }, /A is malformed/],
    ['a bad exponent', { cones: [{ kind: 'power', exponent: 2 }] }, /exponent/],
  ])('refuses %s, then solves the next problem', (_, change, message) => {
    expect(clarabel.solve({ ...disc, ...change })).toMatchObject({
      status: 'crashed',
      message: expect.stringMatching(message),
    });
    expectClose(clarabel.solve(disc).x, [0.6, 0.8]);
  });

  test('a panic is reported, and the next problem gets a fresh instance', () => {
    const memories = watchInstances();
    const solver = createClarabel(module);
    let time = 0;
    // No Rust `Duration` can hold the time between two readings of this clock.
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => (time += 1e300));
    const trapped = solver.solve(disc);
    clock.mockRestore();
    expect(trapped.status).toBe('crashed');
    expect(trapped.message).toMatch(/panicked/);
    expectClose(solver.solve(disc).x, [0.6, 0.8]);
    expect(memories).toHaveLength(2);
  });

  test('memory stops growing, and earlier answers stay intact', () => {
    const memories = watchInstances();
    const solver = createClarabel(module);
    const ones = Array<number>(200).fill(1);
    const large = problem({
      P: diagonal(ones),
      q: ones,
      A: diagonal(ones),
      b: ones,
      cones: nonnegative(200),
    });
    const first = solver.solve(disc);
    const sizeAfter = (rounds: number) => {
      for (let round = 0; round < rounds; round++) [large, disc].forEach((next) => solver.solve(next));
      return memories[0].buffer.byteLength;
    };
    const settled = sizeAfter(10);
    expect(sizeAfter(300)).toBe(settled);
    expect(memories).toHaveLength(1);
    expectClose(first.x, [0.6, 0.8]);
  });
});

test('the binary needs only a clock and a log, and names no folder of the machine that built it', () => {
  expect(
    WebAssembly.Module.imports(module)
      .map(({ name }) => name)
      .sort(),
  ).toEqual(['milliseconds', 'report']);
  expect(binary.toString('latin1')).not.toMatch(/\.cargo|\.rustup|\/home\/|\/Users\//);
});
