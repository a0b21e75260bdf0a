import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { Callee } from '../symbolic/callee';
import { evaluate } from '../symbolic/evaluate';
import type { BinaryOp, Expr, UnaryOp } from '../symbolic/expr';
import { Graph } from '../symbolic/graph';
import { compiledKernels } from './compile';

const UNARY = 'neg square sqrt exp log sin cos tan asin acos atan sinh cosh tanh abs sign'.split(' ');
const BINARY = 'add sub mul div pow atan2 min max huber ratio gate'.split(' ');
const SPECIAL = [0, -0, 1, -1, 0.5, -2.5, 2, 3, 7, 1e200, -1e-200, Infinity, -Infinity, NaN];
const TABLE = Float64Array.of(-2.5, -1, 0, 0.5, 3);

type Build = (graph: Graph, args: Expr[]) => Expr;
const EXACT: Build[] = [
  ...UNARY.map(
    (op): Build =>
      (g, args) =>
        g.unary(op as UnaryOp, args[0]),
  ),
  ...BINARY.map(
    (op): Build =>
      (g, args) =>
        g.binary(op as BinaryOp, args[0], args[1]),
  ),
  (g, [a, b, c]) => g.select(a, b, c),
  (g, args) => g.norm(args),
  (g, args) => g.norm(args, 2.5),
  (g, args) => g.logsumexp(args),
  (g, [a]) => g.lookup('locate', TABLE, a),
  (g, [a]) => g.lookup('entry', TABLE, a),
];

function compiled(inputs: Expr[], outputs: Expr[]) {
  const set = compiledKernels([]);
  const kernel = set.add(inputs, outputs);
  set.link();
  return (values: number[]) => {
    kernel.input.set(values);
    kernel.run();
    return [...kernel.output];
  };
}

const interpreted = (inputs: Expr[], outputs: Expr[], values: number[]) =>
  evaluate(outputs, new Map(inputs.map((symbol, i) => [symbol, values[i]])));

afterEach(() => vi.restoreAllMocks());

test('every operation agrees with the interpreter on zeros, infinities and NaN', () => {
  const graph = new Graph();
  const inputs = ['a', 'b', 'c'].map((name) => graph.symbol(name));
  const outputs = EXACT.map((build) => build(graph, inputs));
  const run = compiled(inputs, outputs);
  for (const values of SPECIAL.flatMap((a) => SPECIAL.flatMap((b) => [0, -3, NaN].map((c) => [a, b, c])))) {
    expect(run(values), String(values)).toEqual(interpreted(inputs, outputs, values));
  }
});

test('a batch gives each of its points what the interpreter does, however long it is', () => {
  const graph = new Graph();
  const [parameter, ...inputs] = ['p', 'a', 'b', 'c'].map((name) => graph.symbol(name));
  const outputs = EXACT.map((build) => build(graph, inputs));
  const terms = Array.from({ length: 1500 }, (_, k) => graph.add(inputs[0], graph.constant(k)));
  for (const start of [parameter, inputs[1]]) outputs.push(terms.reduce((a, b) => graph.sub(b, a), start));
  const set = compiledKernels([parameter]);
  const kernel = set.addBatch(inputs, outputs, [...outputs.keys()].reverse());
  set.link();
  set.setParameters([0.25]);
  const point = fc.array(fc.constantFrom(...SPECIAL), { minLength: 3, maxLength: 3 });
  fc.assert(
    fc.property(fc.array(point, { minLength: 6, maxLength: 6 }), (points) => {
      const { starts, stride } = kernel;
      points.forEach((values, p) =>
        values.forEach((value, k) => (kernel.input[starts[p] + stride * k] = value)),
      );
      kernel.run();
      points.forEach((values, p) =>
        expect(outputs.map((_, k) => kernel.output[starts[p] + stride * k])).toEqual(
          interpreted([parameter, ...inputs], outputs, [0.25, ...values]),
        ),
      );
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('multiplied powers agree with Math.pow to rounding', () => {
  const graph = new Graph();
  const x = graph.symbol('x');
  const outputs = Array.from({ length: 41 }, (_, i) => graph.pow(x, graph.constant(i - 20)));
  outputs.push(graph.norm([x, graph.one], 3));
  const run = compiled([x], outputs);
  for (const value of [...SPECIAL, 1.2345, -0.777]) {
    const actual = run([value]);
    interpreted([x], outputs, [value]).forEach((expected, i) => {
      if (Number.isFinite(expected) && expected !== 0) expect(actual[i] / expected).toBeCloseTo(1, 14);
      else expect(actual[i]).toBe(expected);
    });
  }
});

test('random graphs agree with the interpreter bit for bit', () => {
  const node = fc.tuple(fc.nat(EXACT.length - 1), fc.array(fc.nat(), { minLength: 3, maxLength: 3 }));
  const point = fc.array(fc.double({ min: -3, max: 3 }), { minLength: 3, maxLength: 3 });
  const property = fc.property(fc.array(node, { maxLength: 80, size: 'max' }), point, (recipe, values) => {
    const graph = new Graph();
    const inputs = ['a', 'b', 'c'].map((name) => graph.symbol(name));
    const pool = [...inputs, graph.constant(0.3)];
    for (const [op, picks] of recipe) {
      const args = picks.map((pick) => pool[pick % pool.length]);
      pool.push(EXACT[op](graph, args));
    }
    const outputs = pool.filter((_, i) => i % 3 === 0).reverse();
    expect(compiled(inputs, outputs)(values)).toEqual(interpreted(inputs, outputs, values));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('a graph of 200,000 nodes, deep and with 70,000 values alive at once, compiles', () => {
  const graph = new Graph();
  const x = graph.symbol('x');
  const chain = [x];
  for (let i = 1; i < 70_000; i++) chain.push(graph.add(graph.unary('sin', chain[i - 1]), x));
  const outputs = [chain.reduceRight((sum, e) => graph.sub(e, sum)), graph.norm(chain)];
  expect(graph.size).toBeGreaterThan(200_000);
  expect(compiled([x], outputs)([0.4])).toEqual(interpreted([x], outputs, [0.4]));
}, 60_000);

test('a thousand kernels share parameters and keep their own inputs', () => {
  const graph = new Graph();
  const [x, p] = [graph.symbol('x'), graph.symbol('p')];
  const set = compiledKernels([p]);
  const kernels = Array.from({ length: 1000 }, (_, i) =>
    set.add([x], [graph.add(graph.mul(p, x), graph.constant(i))]),
  );
  const empty = set.add([], []);
  set.link();
  empty.run();
  kernels.forEach((kernel, i) => (kernel.input[0] = i));
  for (const value of [2, 5]) {
    set.setParameters([value]);
    for (const kernel of kernels) kernel.run();
    expect(kernels.map((kernel) => kernel.output[0])).toEqual(kernels.map((_, i) => value * i + i));
  }
});

test('other values of parameters and tables reuse the module, until it is evicted', () => {
  const { Instance } = WebAssembly;
  const instances = vi.spyOn(WebAssembly, 'Instance').mockImplementation(function (module, imports) {
    return new Instance(module, imports);
  });
  const lookUp = (table: number[], factor: number) => {
    const graph = new Graph();
    const p = graph.symbol('p');
    const set = compiledKernels([p]);
    const kernel = set.add(
      [],
      [graph.mul(graph.constant(factor), graph.lookup('entry', Float64Array.from(table), p))],
    );
    set.link();
    set.setParameters([1]);
    kernel.run();
    return { value: kernel.output[0], module: instances.mock.lastCall![0] };
  };
  const [first, second] = [lookUp([1, 2], 3), lookUp([5, 7], 3)];
  expect([first.value, second.value]).toEqual([6, 21]);
  expect(second.module).toBe(first.module);
  for (let factor = 4; factor < 40; factor++) expect(lookUp([1, 2], factor).value).toBe(2 * factor);
  expect(lookUp([1, 2], 3).module).not.toBe(first.module);
});

test('misuse throws', () => {
  const graph = new Graph();
  const [x, y] = [graph.symbol('x'), graph.symbol('y')];
  const set = compiledKernels([]);
  expect(() => set.add([x], [graph.add(x, y)])).toThrow('y is neither an input nor a parameter');
  const kernel = set.add([x], [x]);
  expect(() => kernel.input).toThrow('not linked');
  set.link();
  expect(() => set.add([x], [x])).toThrow('already linked');
  expect(() => set.setParameters([1])).toThrow('Expected 0');
});

test('one call gives all its outputs, however far apart they are used', () => {
  const g = new Graph();
  const x = g.symbol('x');
  const seen: number[] = [];
  const callee = new Callee('pair', {
    evaluate: ([a, b], output) => (seen.push(a), output.set([a + b, a - b])),
    uses: [
      [0, 1],
      [0, 1],
    ],
    scales: [1, 1],
    noise: Number.EPSILON,
  });
  const pair = (a: Expr) => [0, 1].map((output) => g.call(callee, output, [a, g.one]));
  const [sum, difference] = pair(x);
  let far = pair(g.square(sum))[1];
  for (let i = 0; i < 5000; i++) far = g.add(far, x);
  const kernels = compiledKernels([]);
  const kernel = kernels.add([x], [far, difference]);
  kernels.link();
  kernel.input[0] = 3;
  kernel.run();
  expect([...kernel.output]).toEqual([15015, 2]);
  expect(seen).toEqual([3, 16]);
});
