import type { Dynamics, Subsystem } from './discretizer';
import type { ConstraintFunction } from './program';
import { ascending, placesIn } from './subsystems';
import type { Term } from './term';

/** The unknowns of an interval that a constraint function depends on between the nodes. */
export interface Support {
  /** Ascending. */
  columns: Int32Array;
  /** The subsystem whose columns these are; -1 if no one subsystem has all that the function reads. */
  host: number;
  /** For its own term, and each literal of its trigger. */
  terms: Map<Term, TermSupport>;
}

/** Here an unknown is a place in the term's `unknowns`, and a column is a place in the support's `columns`. */
export interface TermSupport {
  /** For each subsystem that it reads: the states there, the unknowns that they are, and the subsystem's columns. */
  reads: { subsystem: number; states: number[]; unknowns: number[]; columns: number[] }[];
  /** For each input that it reads: the columns that it equals at s = 0, and at s = 1. */
  inputs: { unknown: number; start: number; end: number }[];
}

/** The supports of one phase's constraint functions. */
class Supports {
  private readonly known = new Map<ConstraintFunction, Support>();
  /** By state: its subsystem, and its place among the outputs there. */
  private readonly homes: { subsystem: number; place: number }[] = [];

  constructor(
    private readonly dynamics: Dynamics,
    private readonly subsystems: readonly Subsystem[],
  ) {
    subsystems.forEach(({ stateCount, outputs }, subsystem) => {
      for (let place = 0; place < stateCount; place++) this.homes[outputs[place]] = { subsystem, place };
    });
  }

  of(fn: ConstraintFunction): Support {
    if (!this.known.has(fn)) this.known.set(fn, this.find([fn.term, ...(fn.trigger?.literals ?? [])]));
    return this.known.get(fn)!;
  }

  private find(terms: readonly Term[]): Support {
    const { dynamics, subsystems, homes } = this;
    const slots = terms.flatMap(({ unknowns }) => [...unknowns]);
    const read = ascending(slots.flatMap((slot) => homes[slot]?.subsystem ?? []));
    const needed = ascending([
      ...read.flatMap((subsystem) => [...subsystems[subsystem].columns]),
      ...slots.flatMap((slot) => [dynamics.startColumn[slot], dynamics.endColumn[slot]]),
    ]);
    const covers = ({ columns }: Subsystem): boolean => needed.every((column) => columns.includes(column));
    const candidate = read.length > 0 ? read[0] : subsystems.findIndex(covers);
    const host = candidate >= 0 && covers(subsystems[candidate]) ? candidate : -1;
    const columns = host >= 0 ? subsystems[host].columns : Int32Array.from(needed);
    const placeOf = placesIn(columns);
    return { columns, host, terms: new Map(terms.map((term) => [term, this.ofTerm(term, placeOf)])) };
  }

  private ofTerm(term: Term, placeOf: (column: number) => number): TermSupport {
    const { startColumn, endColumn, stateCount } = this.dynamics;
    const reads = new Map<number, TermSupport['reads'][number]>();
    const inputs: TermSupport['inputs'] = [];
    term.unknowns.forEach((slot, unknown) => {
      if (slot >= stateCount) {
        inputs.push({ unknown, start: placeOf(startColumn[slot]), end: placeOf(endColumn[slot]) });
        return;
      }
      const { subsystem, place } = this.homes[slot];
      if (!reads.has(subsystem)) {
        const columns = Array.from(this.subsystems[subsystem].columns, placeOf);
        reads.set(subsystem, { subsystem, states: [], unknowns: [], columns });
      }
      reads.get(subsystem)!.states.push(place);
      reads.get(subsystem)!.unknowns.push(unknown);
    });
    return { reads: [...reads.values()], inputs };
  }
}

const byPhase = new WeakMap<readonly Subsystem[], Supports>();

export function supportOf(
  fn: ConstraintFunction,
  dynamics: Dynamics,
  subsystems: readonly Subsystem[],
): Support {
  if (!byPhase.has(subsystems)) byPhase.set(subsystems, new Supports(dynamics, subsystems));
  return byPhase.get(subsystems)!.of(fn);
}
