import { InputError } from '../model/diagnostic';
import type { Model } from '../model/model';

/** The problem is too large for this machine. On another, the same solve may succeed. */
export class OutOfMemoryError extends InputError {
  /** `shortage` says which memory ran out. */
  constructor({ phases, states, controls, constraints }: Model, shortage: string) {
    const nodes = phases.reduce((sum, phase) => sum + phase.nodes, 0);
    const rows = constraints.reduce((sum, constraint) => sum + constraint.rows.length, 0);
    super(
      `The problem does not fit in memory: ${shortage}. It has ${count(states.length, 'state')}, ` +
        `${count(controls.length, 'control')} and ${count(rows, 'scalar constraint')} on ${count(nodes, 'node')}; ` +
        'memory grows with each of them.',
    );
  }
}

function count(n: number, noun: string): string {
  return `${n.toLocaleString('en')} ${noun}${n === 1 ? '' : 's'}`;
}
