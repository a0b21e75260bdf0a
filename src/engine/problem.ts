import { rungeKutta } from '../discretize/runge-kutta';
import { Interrupted, shortageIn } from '../interrupt/errors';
import { analyze, type Files } from '../language/analyze';
import type { SuppliedFunctions } from '../language/supplied';
import { seededRandom } from '../math/random';
import type { Diagnostic } from '../model/diagnostic';
import type { Model } from '../model/model';
import type { Result, Snapshot } from '../result/result';
import { resultInUnits, snapshotInUnits, warmStartInSI } from '../result/units';
import { DEFAULT_OPTIONS } from '../scp/sqp/options';
import { algorithmFor } from './algorithms';
import { Deadline } from './deadline';
import { PathEqualities } from './equalities/path-equalities';
import { RedundantEqualities } from './equalities/redundant-equalities';
import { shareEventLoop } from './event-loop';
import { EventOrdering } from './events/event-ordering';
import { FinalVerdict } from './final-verdict';
import { BranchAndBound } from './integer/branch-and-bound';
import { DisjunctEnumeration } from './integer/disjunct-enumeration';
import { ErrorBar } from './mesh/error-bar';
import { MeshRefinement } from './mesh/mesh-refinement';
import type { SolveOptions } from './options';
import { OutOfMemoryError } from './out-of-memory';
import { resolveParameters } from './parameters';
import { compose, type Job, type Pass, type Run } from './pass';
import { DomainConstraints } from './presolve/domains';
import { SolveLog } from './solve-log';
import { StateTriggers } from './triggers/state-triggers';
import { uncheckedResult } from './unchecked-result';
import { WarmStartCache } from './warm-start-cache';

const passesFor = compose(
  [
    FinalVerdict,
    ErrorBar,
    PathEqualities,
    MeshRefinement,
    BranchAndBound,
    StateTriggers,
    DomainConstraints,
    RedundantEqualities,
    DisjunctEnumeration,
  ],
  EventOrdering,
);

/** A problem that was accepted. Its kernels are built at the first solve, and serve for any parameter values. */
export class Problem {
  private solver?: Pass;
  private readonly cache = new WarmStartCache();

  constructor(
    readonly model: Model,
    /** Spent on this problem and not yet reported in a result. */
    private compileMs = 0,
  ) {}

  /** Rejects with an `InputError` for parameter values that the problem cannot take. */
  async solve(options: SolveOptions): Promise<Result> {
    const run = this.iterates(options);
    for (;;) {
      const next = run.next();
      if (next.done) return next.value;
      if (next.value) await options.onIterate?.(next.value);
      else if (options.signal) await shareEventLoop();
    }
  }

  /** One solve, an iterate at a time. Several may be under way at once. */
  iterates(options: SolveOptions): Run<Result> {
    const { model } = this;
    const parameters = resolveParameters(model, options.params);
    const {
      conic,
      conicOnly,
      signal,
      sqp = DEFAULT_OPTIONS,
      discretizer = rungeKutta(model.settings),
    } = options;
    const { algorithm = algorithmFor(model.settings, discretizer, sqp), cache = this.cache } = options;
    const random = seededRandom(model.settings.seed ?? 0);
    const run = this.run(
      {
        parameters,
        discretizer,
        conic,
        conicOnly,
        algorithm,
        signal,
        random,
        cache,
        safeguards: sqp.safeguards,
        errorBar: options.errorBar ?? true,
        log: new SolveLog(),
      },
      options.warmStart && warmStartInSI(model, options.warmStart),
    );
    return asWritten(model, run);
  }

  private *run(job: Job, earlier?: Result): Run<Result> {
    const analysisMs = this.compileMs;
    this.compileMs = 0;
    const deadline = new Deadline(job.log, this.model.settings.t_max, job.signal);
    let result: Result;
    try {
      result = yield* deadline.over(this.runPasses(job, earlier));
    } catch (error) {
      const shortage = shortageIn(error);
      if (shortage) throw new OutOfMemoryError(this.model, shortage);
      if (!(error instanceof Interrupted)) throw error;
      result = uncheckedResult(this.model, job, error);
    }
    result.timing.compileMs += analysisMs;
    return result;
  }

  private *runPasses(job: Job, earlier?: Result): Run<Result> {
    this.solver ??= job.log.compiling(() => passesFor(this.model));
    return job.log.stamp((yield* this.solver.solve(job, { earlier })).result);
  }
}

/** The solver works in SI. What leaves it is in the text's units, and has the text's warnings. */
function* asWritten(model: Model, run: Run<Result>): Run<Result> {
  for (;;) {
    const { done, value } = run.next();
    if (done) {
      const warnings = (model.warnings ?? []).map(({ span, code, message }) => ({
        line: span.line,
        code,
        message,
      }));
      return resultInUnits(model, { ...value, warnings: [...warnings, ...value.warnings] });
    }
    yield value && { ...value, snapshot: (): Snapshot => snapshotInUnits(model, value.snapshot()) };
  }
}

/** There is a problem only if no diagnostic is an error. */
export function compile(
  source: string,
  files?: Files,
  supplied?: SuppliedFunctions,
): { problem?: Problem; diagnostics: Diagnostic[] } {
  const started = performance.now();
  const { model, diagnostics } = analyze(source, files, supplied);
  return { problem: model && new Problem(model, performance.now() - started), diagnostics };
}
