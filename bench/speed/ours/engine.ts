import type { ConicSolver } from '../../../src/conic/solver';
import { compile } from '../../../src/engine/problem';
import { warmUp } from '../../../src/engine/warm-up';
import type { Job, Run } from '../protocol';
import { runJob, type Solve } from './run-job';

/** On the engine itself, as the page's worker runs it. */
export function runOnEngine(job: Job, conic: ConicSolver): Promise<Run[]> {
  if (job.warmsUp) Array.from(warmUp(conic));
  return runJob(job, ({ source }) => {
    const { problem, diagnostics } = compile(source);
    if (!problem) throw new Error(diagnostics[0].message);
    const solve: Solve = (options) => problem.solve({ conic, ...options });
    return { name: problem.model.parameters[0]?.name, solve };
  });
}
