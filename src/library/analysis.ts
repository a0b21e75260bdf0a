import * as describing from '../analysis/describing-function';
import * as gains from '../analysis/gains';
import type { Course } from '../analysis/linear-model';
import * as linear from '../analysis/linearize';
import * as response from '../analysis/responses';
import * as simulation from '../analysis/simulate';
import { InputError } from '../model/diagnostic';
import { checkOptions } from './options';
import { modelOf } from './problem';
import type { Problem } from './types';

export type { DescribeOptions, DescribingFunction } from '../analysis/describing-function';
export type { GainOptions, Gains } from '../analysis/gains';
export type { Linearization, LinearizeOptions } from '../analysis/linearize';
export type { ResponseOptions, Responses } from '../analysis/responses';
export type { Simulated, SimulateOptions } from '../analysis/simulate';

/** Follows the dynamics from one end, with the controls and variables at their guesses. Nothing is optimised. */
export function simulate(problem: Problem, options: simulation.SimulateOptions = {}): simulation.Simulated {
  checkOptions(options, ['params', 'backward']);
  return simulation.simulate(modelOf(problem), options);
}

/** The dynamics' derivatives at one time. `along` is a result or a simulation of the problem, here and below. */
export function linearize(
  problem: Problem,
  along: Course,
  options: linear.LinearizeOptions = {},
): linear.Linearization {
  checkOptions(options, ['at']);
  return linear.linearize(modelOf(problem), along, options);
}

/** The time-varying LQR feedback that keeps the states on a trajectory. */
export function trackingGains(problem: Problem, along: Course, options: gains.GainOptions = {}): gains.Gains {
  checkOptions(options, ['Q', 'R', 'Qf']);
  return gains.trackingGains(modelOf(problem), along, options);
}

/** Step, impulse or initial-state responses of the dynamics, linearised at one time. */
export function responses(
  problem: Problem,
  along: Course,
  options: response.ResponseOptions = {},
): response.Responses {
  checkOptions(options, ['kind', 'input', 'at', 'duration']);
  return response.responses(modelOf(problem), along, options);
}

/** The gain of a `fn` for sine waves. The text need not be a whole problem. */
export function describingFunction(
  source: string,
  options: describing.DescribeOptions,
): describing.DescribingFunction {
  if (typeof source !== 'string' || typeof options?.name !== 'string')
    throw new InputError('describingFunction takes a text, and options with the name of a function in it.');
  checkOptions(options, ['name', 'amplitudes', 'params', 'files']);
  return describing.describingFunction(source, options);
}
