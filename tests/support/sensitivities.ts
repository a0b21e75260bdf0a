import type { Result } from '../../src/result/result';
import { flatten, nest } from '../../src/result/values';
import { compileText, conic } from './solve';

export const SENSITIVITY_TOLERANCE = 1e-3;
/** Of the parameter's largest element: long enough that the solver's own tolerance is lost in the difference. */
const STEP = 5e-3;

/**
 * How the result's derivatives of the optimum differ from central differences of fresh solves; empty if they
 * agree. Errors are relative to the largest derivative in the same parameter.
 */
export async function sensitivityShortfall(result: Result): Promise<string> {
  if (!result.multipliers) return `${result.status}, with no multipliers`;
  const problem = compileText(result.inputs.source);
  for (const { name, shape, value } of problem.model.parameters) {
    const step = STEP * (Math.max(...value.map(Math.abs)) || 1);
    const differences: number[] = [];
    for (const element of value.keys()) {
      let difference = 0;
      for (const sign of [1, -1]) {
        const params = { [name]: nest(value.with(element, value[element] + sign * step), shape) };
        // The warm start keeps to the same local optimum.
        const moved = await problem.solve({ conic, params, warmStart: result });
        if (moved.status !== 'optimal') return `${moved.status} at ${JSON.stringify(params)}`;
        difference += (sign * moved.objective) / (2 * step);
      }
      differences.push(difference);
    }
    const claimed = flatten(result.multipliers.parameters[name] ?? NaN);
    const error = Math.max(...differences.map((difference, i) => Math.abs(claimed[i] - difference)));
    // A parameter that does not matter has a difference that is only noise.
    const size = Math.max(...differences.map(Math.abs), (Math.abs(result.objective) * STEP ** 2) / step);
    if (!(error <= SENSITIVITY_TOLERANCE * size)) {
      return `d/d ${name} is ${listed(claimed)}, but differences give ${listed(differences)}`;
    }
  }
  return '';
}

function listed(values: readonly number[]): string {
  return `[${values.map((value) => value.toPrecision(6)).join(', ')}]`;
}
