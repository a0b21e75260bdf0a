import { meshOf } from '../../model/mesh';
import type { Model } from '../../model/model';
import { figure } from '../../model/wording';
import type { Result } from '../../result/result';
import type { Adjust } from '../attempt';
import { Guess } from '../guess-reader';
import {
  unlessInterrupted,
  type ErrorEstimate,
  type Job,
  type Opening,
  type Pass,
  type PassFor,
  type Run,
  type Solved,
} from '../pass';
import { passed, unfinished, unproven } from '../ranking';
import { equidistribute, refine } from './equidistribution';
import { estimateError, NOISE } from './error-estimate';
import { graded } from './grading';
import { overShorterSpans } from './horizon-continuation';
import { nestingOf, prolong } from './prolongation';
import { Settling } from './settling';

/** The mesh is fine enough if its estimated error is below this share of the objective. A finer one aims at a share of that. */
const TOLERANCE = 3e-5;
const AIM = 0.4;
/** Every interval is halved after a refinement that left more than this share of the error. */
const STALLED = 0.9;
const MOST_NODES = 1200;
const MOST_MESHES = 24;
/** Meshes in a row on which the problem is not solved, before the last of them is taken as the answer. */
const MOST_FAILURES = 3;
/** The count starts again if a mesh brings the worst violation below this share of what it was. */
const CLOSING = 0.5;
/** The first-order test may tighten to this times the mesh's evenness, though no further than the second figure. */
const TIGHTEST = [0.03, 1e-6];

/**
 * Solves a model that may have `nodes auto`. On each mesh it estimates the objective's error by interval, and splits the
 * intervals so as to share it evenly. Only the last mesh is solved to the end.
 */
export class MeshRefinement implements Pass {
  /** So that a mesh which a warm start recalls is not compiled again. */
  private readonly passes = new WeakMap<Model, Pass>();

  constructor(
    readonly model: Model,
    private readonly inner: PassFor,
  ) {}

  *solve(job: Job, opening: Opening): Run<Solved> {
    const auto = this.model.phases.find(({ spacing }) => spacing?.kind === 'auto')?.spacing;
    if (!auto) return yield* this.passFor(this.model).solve(job, opening);
    const shorter = opening.earlier ? undefined : yield* overShorterSpans(this.model, job, this.inner);
    const earlier = opening.earlier ?? shorter?.result;
    const { interruption } = job.log;
    if (interruption)
      return {
        ...shorter!,
        result: unfinished(earlier!, interruption, 'So far only a shorter time span was solved.'),
      };
    const known = opening.earlier && job.cache.recallMesh(this.model);
    return yield* this.refineFrom(
      known ?? graded(this.model, new Guess(this.model, job)),
      job,
      earlier,
      auto.span.line,
    );
  }

  private *refineFrom(mesh: Model, job: Job, earlier: Result | undefined, line: number): Run<Solved> {
    const settling = new Settling(job.algorithm);
    // A first-order method's objective seems to settle long before it has.
    const rough = job.algorithm.name === 'newton' ? { ...job, algorithm: settling } : job;
    let last = yield* this.solveOn(mesh, rough, { earlier });
    let [best, failures, error] = [last, 0, NaN];
    let halvedFrom: Result | undefined;
    for (let k = 1; last.result.status !== 'unbounded'; k++) {
      const { result } = last;
      const tolerance = Math.max(TOLERANCE * Math.abs(result.objective), noiseOn(mesh, last));
      const found = passed(result) ? yield* errorsOn(mesh, job, last, halvedFrom) : undefined;
      if (found && found.total <= tolerance) {
        job.cache.rememberMesh(this.model, mesh);
        const solved = { ...last, estimate: found.estimate };
        return settling.hasStopped ? yield* this.finish(mesh, job, solved) : solved;
      }
      failures = passed(result) ? 0 : isClosing(halvedFrom, result) ? 1 : failures + 1;
      // If the last refinement did little, the indicators are pointing to the wrong intervals.
      const errors = found && !(found.total > STALLED * error) ? found.byInterval : undefined;
      [error, halvedFrom] = [found?.total ?? error, errors ? undefined : result];
      mesh = refine(mesh, last.trajectory, errors && equidistribute(errors, AIM * tolerance));
      const isTooLarge = mesh.phases.some(
        ({ nodes, spacing }) => spacing?.kind === 'auto' && nodes > MOST_NODES,
      );
      if (failures === MOST_FAILURES || k === MOST_MESHES || isTooLarge || job.log.interruption) break;
      settling.hasStopped = false;
      last = yield* this.solveOn(mesh, rough, { ...this.startFrom(last), note: 'finer mesh' });
      if (passed(last.result) || !passed(best.result)) best = last;
    }
    const trend = error > 0 ? `: the objective may still be out by ${figure(error)}` : '';
    return { ...best, result: unproven(best.result, `Line ${line}: the mesh did not settle${trend}.`) };
  }

  private *finish(mesh: Model, job: Job, rough: Solved): Run<Solved> {
    const exact = yield* unlessInterrupted(job, () =>
      this.solveOn(mesh, job, { earlier: rough.result, alone: true, note: 'final mesh' }),
    );
    if (exact && passed(exact.result)) return { ...exact, estimate: rough.estimate };
    return {
      ...rough,
      result: unproven(rough.result, job.log.interruption?.reason ?? 'The objective settled.'),
    };
  }

  /** Timed constraints take other nodes on a finer mesh, so then only the result can be carried over. */
  private startFrom({ result, answer }: Solved): Opening {
    if (result.fault) return {};
    if (!answer || !passed(result) || this.model.constraints.some(({ timing }) => timing))
      return { earlier: result };
    const adjust: Adjust = (nlp, z) => {
      if (nestingOf(answer.task.nlp.program, nlp.program)) prolong(answer, nlp, z);
    };
    return { earlier: result, adjust };
  }

  private solveOn(mesh: Model, job: Job, opening: Opening): Run<Solved> {
    return this.passFor(mesh).solve(tightened(job, mesh), opening);
  }

  private passFor(model: Model): Pass {
    if (!this.passes.has(model)) this.passes.set(model, this.inner(model));
    return this.passes.get(model)!;
  }
}

/** The error of the automatic phases. */
interface Errors {
  total: number;
  byInterval?: number[][];
  estimate?: ErrorEstimate;
}

/** Where no estimate can be made, the change from the last mesh serves, if this one is its halving. */
function* errorsOn(mesh: Model, job: Job, solved: Solved, halvedFrom?: Result): Run<Errors | undefined> {
  const { answer, result } = solved;
  const wanted = { noise: noiseOn(mesh, solved), byInterval: true };
  const estimate = answer && (yield* estimateError(tightened(job, mesh), answer, wanted));
  if (!estimate)
    return halvedFrom && passed(halvedFrom)
      ? { total: Math.abs(result.objective - halvedFrom.objective) / 3 }
      : undefined;
  const byInterval = estimate.byInterval?.map((own, phase) =>
    mesh.phases[phase].spacing?.kind === 'auto' ? own : own.map(() => 0),
  );
  return { total: byInterval?.flat().reduce((a, b) => a + b) ?? 0, byInterval, estimate };
}

/** The solver's own error in the objective. Long intervals inflate the objective's scale. */
function noiseOn(mesh: Model, { objectiveScale }: Solved): number {
  return NOISE * objectiveScale * evenness(mesh) ** 2;
}

function isClosing(coarser: Result | undefined, finer: Result): boolean {
  const worst = ({ constraints }: Result): number =>
    Math.max(0, ...constraints.map((c) => (c.violated ? c.violation : 0)));
  return coarser !== undefined && worst(finer) > 0 && worst(finer) < CLOSING * worst(coarser);
}

/** The least, over the phases, of the shortest interval over the longest. */
function evenness({ phases }: Model): number {
  const ratios = phases.map(meshOf).map((mesh) => {
    const lengths = mesh.map((place, k) => place - mesh[k - 1]).filter((length) => length > 0);
    return Math.min(...lengths) / Math.max(...lengths);
  });
  return Math.min(...ratios);
}

/** The long intervals set the objective's scale, so the usual first-order test would overlook the short ones. */
function tightened(job: Job, mesh: Model): Job {
  return { ...job, tightest: Math.max(TIGHTEST[0] * evenness(mesh), TIGHTEST[1]) };
}
