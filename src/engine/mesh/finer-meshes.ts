import { seededRandom } from '../../math/random';
import { listedNodes } from '../../model/mesh';
import type { Model } from '../../model/model';
import type { Result } from '../../result/result';
import type { Job, Pass, PassFor, Run } from '../pass';
import { passed } from '../ranking';
import { SolveLog } from '../solve-log';
import { mustStop } from './error-estimate';
import { halved } from './halving';

/** The first finer mesh has at least this many nodes, and none has more than the second figure. */
const LEAST_NODES = 16;
const MOST_NODES = 1000;
const MOST_MESHES = 3;
/** A mesh is tried only while the last brought each violation below this share of what it was. */
const CLOSING = 0.5;
/** In scales: a guess that misses the dynamics by more has run into trouble within its intervals. */
const WILD_DEFECT = 10;
/** For each start on a finer mesh. All its starts together get as many, or as many as the solve took. */
const ITERATIONS = 100;

export interface Finding {
  /** What to tell the user, if the mesh as written still gives no trajectory. */
  advice: string;
  /** A trajectory on a finer mesh. */
  result?: Result;
}

/** For a solve that found no trajectory: tries finer meshes, in silence, to see whether the nodes are why. */
export class FinerMeshes {
  private readonly passes: (Pass | undefined)[] = [];

  constructor(
    private readonly model: Model,
    private readonly inner: PassFor,
  ) {}

  /** Undefined unless more nodes help. */
  *search(job: Job, failed: Result): Run<Finding | undefined> {
    // Automatic nodes have been refined already, and under `lasting` another count poses another problem.
    if (this.model.phases.some(({ spacing }) => spacing?.kind === 'auto' || spacing?.dilation))
      return undefined;
    const isWild = failed.history[0]?.defect > WILD_DEFECT;
    let last = failed;
    let finding: Finding | undefined;
    for (let k = 0; k < MOST_MESHES && !mustStop(job, this.model); k++) {
      const pass = this.pass(k);
      if (!pass) break;
      const result = yield* solveInSilence(job, pass);
      const nodes = this.describe(pass.model);
      if (passed(result))
        return { result, advice: `The mesh is why no trajectory was found: there is one with ${nodes}.` };
      // Intervals that are still too long for the guess say nothing of the constraints.
      if (result.status !== 'infeasible' && isWild) continue;
      if (result.status !== 'infeasible') break;
      if (!isClosing(last, result)) return undefined;
      const advice = `The mesh may be why no trajectory was found: with ${nodes} the constraints are much nearer to holding. Try more still.`;
      finding = { advice };
      last = result;
    }
    return finding;
  }

  private pass(k: number): Pass | undefined {
    if (k === this.passes.length) {
      const { settings } = this.model;
      const limited = { ...settings, starts: 1, k_max: Math.min(settings.k_max ?? Infinity, ITERATIONS) };
      let finer = halved(this.passes.at(-1)?.model ?? { ...this.model, settings: limited });
      while (finer && nodeCount(finer) < LEAST_NODES) finer = halved(finer);
      this.passes.push(finer && nodeCount(finer) <= MOST_NODES ? this.inner(finer) : undefined);
    }
    return this.passes[k];
  }

  private describe(finer: Model): string {
    const counts = finer.phases.map((phase) => nodeCount({ ...finer, phases: [phase] }));
    return counts.length === 1 ? `${counts[0]} nodes` : `${counts.join(', ')} nodes in the phases`;
  }
}

function nodeCount(model: Model): number {
  return listedNodes(model).filter(Boolean).length;
}

/** From the guess, as the user's own solve on that mesh would be. */
function* solveInSilence(job: Job, pass: Pass): Run<Result> {
  const log = new SolveLog();
  const limit = Math.max(job.log.history.length, ITERATIONS + 1);
  const signal = {
    get aborted(): boolean {
      return log.history.length > limit || mustStop(job, pass.model);
    },
  };
  const run = pass.solve({ ...job, log, signal, random: seededRandom(pass.model.settings.seed ?? 0) }, {});
  for (;;) {
    const next = run.next();
    if (next.done) return next.value.result;
    yield* job.log.pause(undefined);
  }
}

function isClosing(coarser: Result, finer: Result): boolean {
  const worstOn = ({ constraints }: Result, line: number): number =>
    constraints.reduce(
      (worst, own) => (own.violated && own.line === line ? Math.max(worst, own.violation) : worst),
      0,
    );
  const lines = finer.constraints.flatMap(({ violated, line }) => (violated ? line : []));
  return (
    lines.length > 0 &&
    [...new Set(lines)].every((line) => worstOn(finer, line) < CLOSING * worstOn(coarser, line))
  );
}
