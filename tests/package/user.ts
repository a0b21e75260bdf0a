// A stranger's program, which scripts/test-package.js compiles against the installed package and runs.
import { compile, valueAt, type Result } from 'brachis';
import { loadClarabel, withPlugins } from 'brachis/experimental';

const push = { inputs: { u: [] }, value: ({ u }: { u: number }) => u };

const source = `param d = 2
time 0 to 1
state x, v
control u
x' = v
v' = push(u)
initial: x == 0, v == 0
final: x == d, v == 0
minimize integral(u^2)`;
const problem = compile(source, { functions: { push } });

const warmStart: Result = await problem.solve();
const result = await withPlugins(problem, { conic: await loadClarabel() }).solve({
  params: { d: 1 },
  warmStart,
});

// @ts-expect-error The types are there, and are not `any`.
result.status satisfies number;

export const report = JSON.stringify({ ...result, end: valueAt(result, 'x', -1) });
console.log(report);
