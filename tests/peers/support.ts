import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { packagePath } from '../../src/cli/package-path';
import { EXPORTS } from '../../src/formats/export/targets';
import { problemFiles } from '../support/problem-files';
import { pythonWith } from '../support/python';
import { compileText, conic } from '../support/solve';

export const peerPath = (...parts: string[]) => packagePath('tests', 'peers', ...parts);

/** With NumPy, SciPy, CasADi, Pint and the readers of exported trajectories. */
export const smallPython = () =>
  pythonWith(peerPath('requirements.txt'), packagePath('node_modules', '.cache', 'brachis-python'));

/** The JSON on the last line that Python prints. */
export function runPython(python: string, args: string[], input?: string) {
  const { status, stdout, stderr } = spawnSync(python, args, { input, encoding: 'utf8', maxBuffer: 2 ** 26 });
  assert.equal(status, 0, stdout.slice(-1000) + stderr);
  return JSON.parse(stdout.trim().split('\n').at(-1)!);
}

export function knownProblem(name: string): string {
  const found = ['core', 'extended', 'more'].flatMap(problemFiles).find((problem) => problem.name === name);
  return found?.source ?? assert.fail(`There is no problem called ${name}`);
}

/** Tests that an exported script reaches our objective, within a relative tolerance. */
export function testScript(
  python: string,
  target: 'casadi' | 'openscvx',
  name: string,
  source: string,
  tolerance: number,
) {
  void test(`the ${target} script of ${name} reaches our objective`, async (t) => {
    const problem = compileText(source);
    const { text, diagnostics } = EXPORTS[target].write(problem.model);
    assert.ok(text, diagnostics[0]?.message);
    const [theirs, ours] = [runPython(python, ['-'], text), await problem.solve({ conic })];
    const gap = Math.abs(theirs.objective / ours.objective - 1);
    t.diagnostic(`${theirs.objective} against ${ours.objective}, ${gap.toExponential(1)} apart`);
    assert.equal(ours.status, 'optimal');
    assert.equal(theirs.title, ours.title);
    assert.ok(gap <= tolerance);
  });
}

/** A path that is fixed, so that the objective is a sum of every operation's value. Its title is hard to quote. */
export const EVERY_OPERATION = String.raw`title "θ \"; print(1) # \\"
param k = 0.7
time 1 to 2
nodes 6
state x
control u hold constant
x' = u
initial: x == 0.2
at 0..4: u == 0.5
let a = sinh(x) + cosh(k) * tanh(x) + tan(x) + asin(x) * acos(x) + atan(x) + atan2(x, -t) + log(x) + sqrt(x) + exp(-x)
let b = abs(x - 1) * sign(x - 2) + min(x, k) + max(x, t) + huber(x, 0.1) + logsumexp([x, t]) + norm([x, t], 3) + x^k
let c = interp(x, [0, 0.1, 0.9, 1], [1, 3, 2, 5]) + (if x <= 0.9 then 2^x else 0) + norm([x, tau + 1])
minimize integral(a + b + c) + node(a * c, 2) + final(x)^2
`;
