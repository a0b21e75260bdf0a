import type { Motion } from '../model/model';
import type { Expr } from '../symbolic/expr';
import type { LinearModel, Point } from './linear-model';

/** An instant at which states are set anew: the entry to a phase, or an impulse. */
export interface Jump {
  time: number;
  phase: number;
  /** The course just before it, with the impulse. */
  before: Point;
  /** A state's value just after, if this jump sets it. */
  lawOf: (motion: Motion) => Expr | undefined;
}

/** In order. A simulation that stopped early may not reach them all. */
export function jumpsOf(linear: LinearModel): Jump[] {
  const { model, spans, slack } = linear;
  const { nodes, trajectory } = linear.course;
  const firstAt = (times: number[], time: number): number =>
    times.findIndex((t) => Math.abs(t - time) <= slack);
  return model.phases.flatMap(({ dynamics, jumps = [], unlisted = [], nodes: count }, phase) => {
    const [start, end] = spans[phase];
    const found: Jump[] = [];
    const arriving = firstAt(nodes.time, start);
    if (arriving < 0) return found;
    if (dynamics.some(({ entry }) => entry)) {
      const before = linear.sample(nodes, arriving, phase - 1);
      found.push({ time: start, phase, before, lawOf: ({ entry }) => entry });
    }
    jumps.forEach((node, j) => {
      // Results list the node before a jump, except at the end, where the dense trajectory has the states before.
      const isLast = node === count - 2;
      const listed = node - unlisted.filter((other) => other < node).length;
      const k = isLast ? firstAt(nodes.time, end) : arriving + Number(phase > 0) + listed;
      if (nodes.time[k] === undefined) return;
      const states = isLast ? linear.sample(trajectory, firstAt(trajectory.time, end), phase) : undefined;
      const before = linear.sample(nodes, k, phase, states);
      found.push({
        time: before.time,
        phase,
        before,
        lawOf: ({ jump }) => (jump?.at[j] ? jump.to : undefined),
      });
    });
    return found;
  });
}

/** Where a jump takes other states than the course's. Both lists are in the order of `linear.states`. */
export function statesAfter(
  linear: LinearModel,
  { before, phase, lawOf }: Jump,
  states: readonly number[],
): number[] {
  const values = [...before.values];
  linear.stateIndices.forEach((place, i) => (values[place] = states[i]));
  return linear.valuesAt(linear.consistent({ ...before, values }), linear.lawsOf(phase, lawOf));
}
