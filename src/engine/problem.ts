import { Program } from '../discretize/program';
import { rungeKutta } from '../discretize/runge-kutta';
import { analyze, type Files } from '../language/analyze';
import type { Diagnostic } from '../model/diagnostic';
import type { Model } from '../model/model';
import type { Result } from '../result/result';
import { seededRandom } from '../scp/random';
import { Checker } from '../verify/checker';
import { Sampler } from '../verify/sampler';
import { algorithmFor } from './algorithms';
import type { Iterate, SolveOptions } from './options';
import { resolveParameters } from './parameters';
import { Solve } from './solve';

/** A problem that was accepted. Its kernels are built at the first solve, and serve for any parameter values. */
export class Problem {
  private compiled?: { program: Program; checker: Checker; sampler: Sampler };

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
      await options.onIterate?.(next.value);
    }
  }

  /** One solve, an iterate at a time. Several may be under way at once. */
  iterates(options: SolveOptions): Generator<Iterate, Result, void> {
    const { model } = this;
    const parameters = resolveParameters(model, options.params);
    const started = performance.now();
    this.compiled ??= {
      program: new Program(model),
      checker: new Checker(model),
      sampler: new Sampler(model),
    };
    const compileMs = this.compileMs + performance.now() - started;
    this.compileMs = 0;
    const { program, checker, sampler } = this.compiled;
    const { conic, discretizer = rungeKutta(model.settings) } = options;
    const { algorithm = algorithmFor(model.settings, discretizer) } = options;
    const setup = {
      program,
      checker,
      discretizer,
      conic,
      parameters,
      random: seededRandom(model.settings.seed ?? 0),
    };
    return new Solve(setup, algorithm, sampler, options).run(compileMs);
  }
}

/** There is a problem only if no diagnostic is an error. */
export function compile(source: string, files?: Files): { problem?: Problem; diagnostics: Diagnostic[] } {
  const started = performance.now();
  const { model, diagnostics } = analyze(source, files);
  return { problem: model && new Problem(model, performance.now() - started), diagnostics };
}
