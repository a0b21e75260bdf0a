import { endNames, problemTaking } from '../batch/ends';
import { ClosedLoop } from '../batch/mpc';
import type { MpcOptions, MpcStep } from '../batch/mpc-types';
import { compile as compileText, type Problem as EngineProblem } from '../engine/problem';
import { EXPORTS } from '../formats/export/targets';
import '../language/load-all';
import { InputError, type Diagnostic } from '../model/diagnostic';
import type { Result } from '../result/result';
import { nest } from '../result/values';
import { CompileError } from './errors';
import { shareEventLoop } from '../engine/event-loop';
import { builtinsOf } from './functions';
import { checkOptions } from './options';
import { checkPlugins, partsFor, type Parts, type Plugins } from './plugins';
import { SteppedRun, type Launch } from './run';
import type {
  CompileOptions,
  ExportedProblem,
  ExportFormat,
  Parameter,
  Params,
  Problem,
  Run,
  SolveOptions,
} from './types';

class CompiledProblem implements Problem {
  readonly title: string;
  readonly parameters: readonly Parameter[];
  readonly #engine: EngineProblem;
  readonly #plugins: Plugins;
  /** By the end values that a solve sets: each choice of them has its own kernels. */
  readonly #variants = new Map<string, EngineProblem>();
  #parts?: Parts;

  constructor(
    engine: EngineProblem,
    readonly warnings: readonly Diagnostic[],
    plugins: Plugins,
  ) {
    this.#engine = engine;
    this.#plugins = plugins;
    this.title = engine.model.title;
    this.parameters = engine.model.parameters.map(({ name, shape, value, range, unit }) => ({
      name,
      value: nest(value, shape),
      ...(unit && { unit: unit.name }),
      ...(range && { range: { lower: nest(range.lower, shape), upper: nest(range.upper, shape) } }),
    }));
  }

  async solve(options?: SolveOptions): Promise<Result> {
    return this.start(options).finish();
  }

  start(options: SolveOptions = {}): Run {
    checkOptions(options, ['params', 'warmStart', 'errorBar', 'signal']);
    const { warmStart, errorBar, signal } = options;
    // The caller may reuse its object before the first step.
    const params = structuredClone(options.params ?? {});
    const engine = this.#variant(params);
    const prepare = async (): Promise<Launch> => {
      const parts = await this.#load();
      return (signal) => engine.iterates({ ...parts, params, warmStart, errorBar, signal });
    };
    return new SteppedRun(prepare, signal);
  }

  async *mpc(options: MpcOptions): AsyncGenerator<MpcStep, void, void> {
    checkOptions(options, ['steps', 'period', 'shrink', 'params', 'plantParams', 'plant']);
    const solving = { ...(await this.#load()), onIterate: shareEventLoop };
    yield* new ClosedLoop(this.#engine.model, options, solving).steps();
  }

  export(format: ExportFormat): ExportedProblem {
    if (!Object.hasOwn(EXPORTS, format))
      throw new InputError(
        `There is no format "${format}". The formats are ${Object.keys(EXPORTS).join(', ')}.`,
      );
    const { text, diagnostics } = EXPORTS[format].write(this.#engine.model);
    if (text === undefined) throw new CompileError(diagnostics);
    return { text, warnings: diagnostics };
  }

  static modelOf(problem: CompiledProblem): EngineProblem['model'] {
    return problem.#engine.model;
  }

  withPlugins(plugins: Plugins): Problem {
    const all = { ...this.#plugins, ...plugins };
    checkPlugins(all);
    return new CompiledProblem(this.#engine, this.warnings, all);
  }

  async #load(): Promise<Parts> {
    return (this.#parts ??= await partsFor(this.#engine.model.settings, this.#plugins));
  }

  #variant(params: Params): EngineProblem {
    const names = endNames(Object.keys(params));
    const variant = this.#variants.get(names.join()) ?? problemTaking(this.#engine, names);
    this.#variants.set(names.join(), variant);
    return variant;
  }
}

/** Throws a `CompileError` if the text has errors. */
export function compile(source: string, options: CompileOptions = {}): Problem {
  if (typeof source !== 'string') throw new InputError("compile takes a problem's text, as a string.");
  checkOptions(options, ['files', 'functions']);
  const { problem, diagnostics } = compileText(source, options.files, builtinsOf(options.functions));
  if (!problem) throw new CompileError(diagnostics);
  return new CompiledProblem(problem, diagnostics, {});
}

export function modelOf(problem: Problem): EngineProblem['model'] {
  if (!(problem instanceof CompiledProblem))
    throw new InputError('This takes a problem that `compile` gave.');
  return CompiledProblem.modelOf(problem);
}

/** The same problem, solved with other parts. The original is unchanged. */
export function withPlugins(problem: Problem, plugins: Plugins): Problem {
  if (!(problem instanceof CompiledProblem)) throw new InputError('withPlugins takes a compiled problem.');
  return problem.withPlugins(plugins);
}
