import { spawnSync } from 'node:child_process';
import { peersPython } from '../bench/speed/setup';
import { exportCasadi } from '../src/formats/export/casadi';
import { problemFiles } from './support/problem-files';
import { compileText, conic } from './support/solve';

// Runs exported scripts in CasADi, and compares their objectives with ours. Arguments name other problems.

const TOLERANCE = 1e-4;
const CHOSEN = ['brachistochrone', 'bryson-denham', 'cart-pole', 'obstacle', 'orbit-raising', 'van-der-pol'];

const known = ['core', 'extended', 'more'].flatMap(problemFiles);
const python = peersPython();

for (const name of process.argv.length > 2 ? process.argv.slice(2) : CHOSEN) {
  const source = known.find((problem) => problem.name === name)?.source;
  if (!source) throw new Error(`There is no problem called ${name}`);
  const problem = compileText(source);
  const { text, diagnostics } = exportCasadi(problem.model);
  const run = text && spawnSync(python, ['-'], { input: text, encoding: 'utf8', maxBuffer: 2 ** 26 });
  if (!run || run.status !== 0) {
    console.log(`FAIL ${name}: ${run ? run.stderr || /EXIT: .*/.exec(run.stdout) : diagnostics[0].message}`);
    process.exitCode = 1;
    continue;
  }
  const theirs = JSON.parse(run.stdout.trim().split('\n').at(-1)!).objective;
  const ours = (await problem.solve({ conic })).objective!;
  const gap = Math.abs(theirs - ours) / Math.abs(ours);
  console.log(
    `${gap <= TOLERANCE ? 'ok  ' : 'FAIL'} ${name}: ${theirs} against ${ours}, ${gap.toExponential(1)} apart`,
  );
  if (!(gap <= TOLERANCE)) process.exitCode = 1;
}
