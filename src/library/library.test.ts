import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as experimental from '../experimental';
import * as library from '../index';

const { compile, CompileError, InputError, valueAt } = library;
const { autotunerFor, loadClarabel, newton, rungeKutta, withPlugins } = experimental;

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
/** Costs 12 d². */
const CUBIC = read('tests/package/problem.ocp');
/** The time goes as 1 / sqrt(g). */
const BEAD = `param g = 9.80665 in [1, 25]
variable tf in [0.1, 10] guess 2
time 0 to tf
nodes 20
state pos[2], v
control theta in [0, 180 deg] guess 45 deg
pos' = v * [sin(theta), -cos(theta)]
v' = g * cos(theta)
initial: pos == [0, 10], v == 0
final: pos == [10, 5]
minimize tf`;
const CYCLOID = 1.801603;

const untimed = (result: library.Result | undefined) => ({ ...result, timing: undefined });

test('the root exports what was promised, and no more', () => {
  expect(Object.keys(library).sort()).toEqual([
    'CompileError',
    'InputError',
    'compile',
    'describingFunction',
    'exportTrajectory',
    'linearize',
    'responses',
    'simulate',
    'trackingGains',
    'valueAt',
  ]);
});

describe('compile', () => {
  test('lists the parameters', () => {
    expect(compile(`title "Bead"\nparam w = [1, 2]\n${BEAD}`)).toMatchObject({
      title: 'Bead',
      parameters: [
        { name: 'w', value: [1, 2] },
        { name: 'g', value: 9.80665, range: { lower: 1, upper: 25 } },
      ],
    });
  });

  test('throws the errors with their places', () => {
    const attempt = () => compile(BEAD.replace('cos(theta)]', 'cos(thet)]'));
    expect(attempt).toThrow(CompileError);
    expect(attempt).toThrow(/^7:30: .*thet/);
    expect(() => compile(Buffer.from(BEAD) as never)).toThrow(/as a string/);
  });

  test('takes tables', async () => {
    const source = CUBIC.replace('param d = 1', 'const d = sum(table("d.csv"))');
    const result = await compile(source, { files: { 'd.csv': '1,0\n0,1\n' } }).solve();
    expect(result.objective).toBeCloseTo(48, 4);
  });
});

describe('solve', () => {
  test('parameters last for one solve', async () => {
    const problem = compile(CUBIC);
    expect((await problem.solve({ params: { d: 3 } })).objective).toBeCloseTo(108, 4);
    expect((await problem.solve()).objective).toBeCloseTo(12, 4);
  });

  test('end values can be set, and the optimum has a slope in them', async () => {
    const problem = compile(CUBIC);
    const result = await problem.solve({ params: { 'initial(x)': -1, 'final(x)': 1 } });
    expect(result.objective).toBeCloseTo(48, 4);
    expect(result.multipliers!.parameters['final(x)']).toBeCloseTo(48, 2);
    expect(result.multipliers!.parameters['initial(x)']).toBeCloseTo(-48, 2);
    expect(untimed(await problem.solve({ params: result.inputs.params }))).toEqual(untimed(result));
  });

  test('an end value equals the same value in the text', async () => {
    const given = await compile(BEAD).solve({ params: { 'final(pos)': [7, 2] } });
    const written = await compile(BEAD.replace('[10, 5]', '[7, 2]')).solve();
    expect(given.objective).toBeCloseTo(written.objective, 6);
  });

  test('a warm start takes fewer iterations, also after a trip through JSON', async () => {
    const problem = compile(BEAD);
    const cold = await problem.solve({ params: { g: 10 } });
    const warmStart = JSON.parse(JSON.stringify(await problem.solve()));
    const warm = await problem.solve({ params: { g: 10 }, warmStart });
    expect(warm.objective).toBeCloseTo(CYCLOID * Math.sqrt(0.980665), 4);
    expect(warm.iterations).toBeLessThan(cold.iterations);
  });

  test.each([
    [{ g: 1 }, /no option "g"/],
    [{ params: { G: 1 } }, /no parameter "G"/],
    [{ params: { g: NaN } }, /finite number/],
    [{ params: { 'final(pos)': 1 } }, /shape \[2\]/],
    [{ params: { 'final(v)': 1 } }, /must fix all of it/],
    [{ params: { 'final(tf)': 1 } }, /no state or control/],
    [{ warmStart: {} }, /earlier solve/],
    [{ warmStart: { format: 'brachis-result' } }, /earlier solve/],
    [{ params: new Map([['g', 1]]) }, /params takes an object/],
    [{ signal: new AbortController() }, /controller's `signal`/],
    [null, /object of options/],
  ])('rejects %j', async (options, message) => {
    const solving = compile(BEAD).solve(options as never);
    await expect(solving).rejects.toThrow(InputError);
    await expect(solving).rejects.toThrow(message);
  });

  test("a table's bytes are refused", () => {
    expect(() => compile(BEAD, { files: { 'a.csv': Buffer.from('1') } } as never)).toThrow(/as a string/);
  });

  test('a timer can cancel it', async () => {
    const endless = compile(`${BEAD}\nsolver starts = 100`);
    const result = await endless.solve({ signal: AbortSignal.timeout(1) });
    expect(result.status).toBe('cancelled');
  });

  test.each(['', 'solver algorithm = ptr, k_max = 10'])(
    'solves at once do not disturb one another: %s',
    async (line) => {
      const problem = compile(`${BEAD}\n${line}`);
      const options = [2, 9, 20].map((g) => ({ params: { g } }));
      const together = await Promise.all(options.map((each) => problem.solve(each)));
      for (const [i, each] of options.entries())
        expect(untimed(together[i])).toEqual(untimed(await problem.solve(each)));
    },
  );
});

describe('a run', () => {
  test('steps, iterates and resets, to the result of a plain solve', async () => {
    const problem = compile(BEAD);
    const plain = await problem.solve();
    const run = problem.start();
    const guess = (await run.step())!;
    expect(guess.snapshot().variables.tf).toBeCloseTo(2, 0);
    expect(run.result).toBeUndefined();

    const records = [guess.record];
    for await (const { record } of run) records.push(record);
    expect(records).toEqual(plain.history);
    expect(untimed(run.result)).toEqual(untimed(plain));
    expect(await run.step()).toBeUndefined();

    run.reset();
    expect((await run.step())!.record).toEqual(guess.record);
    expect(untimed(await run.finish())).toEqual(untimed(plain));
  });

  test('can be cancelled, and then reset', async () => {
    const run = compile(BEAD).start();
    for await (const { record } of run) if (record.iteration === 2) break;
    expect(await run.cancel()).toMatchObject({ status: 'cancelled', iterations: 2 });
    run.reset();
    expect((await run.finish()).objective).toBeCloseTo(CYCLOID, 4);
  });

  test('refuses a snapshot that is too late, and keeps one that was not', async () => {
    const run = compile(BEAD).start();
    const first = (await run.step())!;
    const kept = first.snapshot();
    const second = (await run.step())!;
    await run.step();
    expect(first.snapshot()).toBe(kept);
    expect(() => second.snapshot()).toThrow(/before the run's next step/);
  });

  test('rejects bad input at every step', async () => {
    const run = compile(BEAD).start({ params: { g: [1] } });
    await expect(run.step()).rejects.toThrow(InputError);
    await expect(run.finish()).rejects.toThrow(InputError);
  });
});

test('valueAt reads by name and node', async () => {
  const result = await compile(BEAD).solve();
  expect(valueAt(result, 'pos', 0)).toEqual([0, 10]);
  expect(valueAt(result, 'v', -1)).toBeCloseTo(Math.sqrt(2 * 9.80665 * 5), 4);
  expect(valueAt(result, 'tf', 3)).toBeCloseTo(CYCLOID, 4);
  expect(() => valueAt(result, 'v', 20)).toThrow(/no node 20/);
  expect(() => valueAt(result, 'toString', 0)).toThrow(/has no "toString"/);
});

describe('plug-ins', () => {
  /** The part, with a count of the calls of one method. */
  function counted<T extends object>(part: T, method: keyof T) {
    const spy = { calls: 0, part: { ...part } };
    const original = part[method] as (...args: unknown[]) => unknown;
    spy.part[method] = ((...args: unknown[]) => (spy.calls++, original(...args))) as never;
    return spy;
  }

  test.each([
    ['algorithm', async () => counted(newton, 'run')],
    ['discretizer', async () => counted(rungeKutta({ integrator: 'rk4' }), 'createFlow')],
    ['conic', async () => counted(await loadClarabel(), 'solve')],
  ])('a given %s is used', async (name, make) => {
    const spy = await make();
    const problem = compile(BEAD);
    const plugged = withPlugins(problem, { [name]: spy.part });
    await problem.solve();
    expect(spy.calls).toBe(0);
    expect((await plugged.solve()).objective).toBeCloseTo(CYCLOID, 2);
    expect(spy.calls).toBeGreaterThan(0);
  });

  test('a given autotuner drives PTR as the built-in one does', async () => {
    const spy = counted(autotunerFor({ autotuner: 'ramp' }), 'update');
    const plugged = await withPlugins(compile(BEAD), { autotuner: spy.part }).solve();
    const builtIn = await compile(`${BEAD}\nsolver algorithm = ptr, autotuner = ramp`).solve();
    expect(plugged.history).toEqual(builtIn.history);
    expect(spy.calls).toBe(builtIn.iterations);
  });

  test("an algorithm's claim does not pass the check", async () => {
    const algorithm: experimental.Algorithm = {
      name: 'boast',
      citation: '',
      *run(task) {
        yield newton.run(task).next().value as experimental.Progress;
        return { kind: 'stationary', at: task.start };
      },
    };
    expect((await withPlugins(compile(BEAD), { algorithm }).solve()).status).toBe('failed');
  });

  describe('terms added to the subproblem', () => {
    /** Left alone, it ends at x = (3, 4); a cost c . x moves that by -c / 2. */
    const FREE = `time 0 to 1\nnodes 3\nstate x[2]\ncontrol u[2]\nx' = u\ninitial: x == 0
minimize integral(sumsq(u - [3, 4]))\nsolver autotuner = constant, lam_cost = 1, lam_prox = 0.1, lam_vc = 1000, ep_tr = 1e-15, k_max = 600`;
    const end = (sub: experimental.OpenSubproblem) => [0, 1].map((i) => sub.unknown(`x[${i}]`, -1));

    test.each<[string, experimental.Extension, number[], string]>([
      ['a slack bound', (sub) => sub.require(end(sub)[0], '>=', -1), [3, 4], 'optimal'],
      ['a bound', (sub) => sub.require(end(sub)[0], '<=', 1), [1, 4], 'feasible'],
      ['an equality', (sub) => sub.require(end(sub)[0], '==', end(sub)[1]), [3.5, 3.5], 'feasible'],
      ['a cost', (sub) => sub.addCost(experimental.combine([2, end(sub)[1]])), [3, 3], 'feasible'],
      [
        'the cost of a norm',
        (sub) => {
          const length = sub.auxiliary();
          sub.requireCone({ kind: 'secondOrder', size: 3 }, [length, ...end(sub)]);
          sub.addCost(length);
        },
        [2.7, 3.6],
        'feasible',
      ],
    ])('%s', async (_name, extend, expected, status) => {
      const result = await withPlugins(compile(FREE), { extend }).solve();
      expect(valueAt(result, 'x', -1)).toEqual(expected.map((value) => expect.closeTo(value, 3)));
      expect(result.status).toBe(status);
    });

    test('a limit on each step, from the current iterate', async () => {
      const seen: number[] = [];
      const extend: experimental.Extension = (sub) => {
        seen.push(sub.current('x[1]', -1));
        sub.require(end(sub)[1], '<=', seen.at(-1)! + 0.1);
      };
      await withPlugins(compile(FREE), { extend }).solve();
      expect(seen[10] - seen[0]).toBeCloseTo(1, 6);
      expect(seen.at(-1)).toBeCloseTo(4, 3);
    });
  });

  test('an autotuner does not go with another algorithm', () => {
    const plugins = { algorithm: newton, autotuner: autotunerFor({}) };
    expect(() => withPlugins(compile(BEAD), plugins)).toThrow(/part of PTR/);
  });
});
