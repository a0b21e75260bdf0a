import type { SolveOptions } from '../engine/options';
import { OutOfMemoryError } from '../engine/out-of-memory';
import { byParameter, resolveParameters } from '../engine/parameters';
import type { Problem } from '../engine/problem';
import { WarmStartCache } from '../engine/warm-start-cache';
import { InputError } from '../model/diagnostic';
import { assessmentOf, type Assessment } from '../result/assessment';
import type { Result, Series, Status } from '../result/result';
import { Cases, parameterOf, type CasePlan } from './cases';
import { problemTaking, type Params } from './ends';

export interface SweepPlan extends CasePlan {
  /** In place of the text's values, in every case. */
  params: Params;
  /** Whether each case starts from the solution at the unvaried values. */
  warm: boolean;
  /** Whether each case keeps its values at every node. */
  nodes: boolean;
}

/** It holds no time or machine, so that a case is the same wherever and whenever it is solved. */
export interface CaseRecord extends Assessment {
  case: number;
  /** Those that vary. */
  params: Params;
  status: Status;
  /** Unless optimal. */
  message?: string;
  objective: number;
  iterations: number;
  variables: Params;
  /** Each quantity at the last node. */
  final: Params;
  nodes?: Series;
}

/** Solves cases in any order: none depends on another. */
export class Sweep {
  readonly cases: Cases;
  private readonly problem: Problem;
  private nominal?: Promise<Result>;
  /** Of the nominal solve alone. */
  private readonly cache = new WarmStartCache();

  /** Throws an `InputError` for a plan that does not fit the problem. */
  constructor(
    problem: Problem,
    private readonly plan: SweepPlan,
    private readonly options: Omit<SolveOptions, 'params' | 'warmStart' | 'cache'>,
  ) {
    const names = [...Object.keys(plan.params), ...Object.keys(plan.vary).map(parameterOf)];
    this.problem = problemTaking(problem, names, plan.params);
    const { model } = this.problem;
    this.cases = new Cases(plan, byParameter(model, resolveParameters(model, plan.params)));
  }

  /**
   * `onResult` is given the whole result, of which the record keeps little. Rejects with an `OutOfMemoryError`, which
   * says nothing of the case, and so is no record.
   */
  async solve(index: number, onResult?: (result: Result) => void): Promise<CaseRecord> {
    const { plan, problem, options } = this;
    const warmStart = await this.warmStart();
    const params = this.cases.params(index);
    const cache = new WarmStartCache(this.cache);
    try {
      const result = await problem.solve({
        ...options,
        cache,
        errorBar: false,
        params: { ...plan.params, ...params },
        warmStart,
      });
      onResult?.(result);
      return { case: index, params, ...outcomeOf(result), ...(plan.nodes && { nodes: result.nodes }) };
    } catch (error) {
      if (error instanceof OutOfMemoryError) throw error;
      // A case that threw again at each resumption would keep the sweep from ever ending.
      const message = error instanceof InputError ? error.message : `Internal error: ${String(error)}`;
      const nothing = { objective: NaN, iterations: 0, variables: {}, final: {} };
      return { case: index, params, status: 'failed', message, ...nothing };
    }
  }

  private async warmStart(): Promise<Result | undefined> {
    const { plan, problem, options, cache } = this;
    if (!plan.warm) return undefined;
    const result = await (this.nominal ??= problem.solve({
      ...options,
      cache,
      errorBar: false,
      params: plan.params,
    }));
    return result.status === 'optimal' ? result : undefined;
  }
}

function outcomeOf(result: Result): Omit<CaseRecord, 'case' | 'params'> {
  const { status, message, objective, iterations, variables, nodes } = result;
  const final = Object.fromEntries(
    Object.entries(nodes.values).map(([name, values]) => [name, values.at(-1)!]),
  );
  return {
    status,
    ...(status !== 'optimal' && { message }),
    objective,
    iterations,
    ...assessmentOf(result),
    variables,
    final,
  };
}
