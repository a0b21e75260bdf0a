import type { Program } from './program';
import { subsystemsOf } from './subsystems';

/** What a solve holds at its peak, as measured on problems of 30,000 defects and of 4,000,000 derivatives. */
const BYTES = { perDefect: 1200, perUnknown: 1600, perDerivative: 200 };

/** How many entries the defects' Jacobian has, in the unknowns of their own intervals. */
export function derivativeCount({ layout, phases }: Program): number {
  let count = 0;
  phases.forEach(({ dynamics }, phase) => {
    for (const { stateCount, columns } of subsystemsOf(dynamics))
      count += layout.intervals[phase].length * stateCount * columns.length;
  });
  return count;
}

/** About how many bytes a solve of the program needs. */
export function footprintOf(program: Program): number {
  const { intervals, stateCount, size } = program.layout;
  const defects = intervals.reduce((sum, { length }) => sum + length * stateCount, 0);
  return BYTES.perDefect * defects + BYTES.perUnknown * size + BYTES.perDerivative * derivativeCount(program);
}
