import type { ConstraintRow } from '../discretize/constraint-row';
import type { Transcription } from '../discretize/transcription';
import { pollRarely } from '../interrupt/poll';
import { InputError } from '../model/diagnostic';
import { NO_BOUND, parameterSymbols, type Unknown } from '../model/model';
import { figure } from '../model/wording';
import { evaluate } from '../symbolic/evaluate';
import type { Expr } from '../symbolic/expr';

/** A row that sets one entry of z. */
export interface FixedVariable {
  row: ConstraintRow;
  value: number;
  /** The row's derivative in that entry. */
  slope: number;
  /** How much of the value may be the rounding of the row's other terms. */
  rounding: number;
  /** It gives a state at the very first node. */
  initial: boolean;
}

/** By component; undefined for an epigraph variable. */
export function unknownsOf({ program }: Transcription): (Unknown | undefined)[] {
  const { states, controls, variables } = program.model;
  return [...states, ...controls, ...program.epigraphs.map(() => undefined), ...variables];
}

export function parameterValues(nlp: Transcription): Map<Expr, number> {
  return new Map(parameterSymbols(nlp.program.model).map((symbol, i) => [symbol, nlp.parameters[i]]));
}

/** Each component's bound on one side, at the present parameters; infinite where there is none. */
export function componentBounds(nlp: Transcription, side: 'lower' | 'upper'): number[] {
  const none = side === 'lower' ? -Infinity : Infinity;
  const roots = unknownsOf(nlp).map((unknown) => unknown?.[side] ?? nlp.program.model.graph.constant(none));
  return evaluate(roots, parameterValues(nlp)).map((value) => (Math.abs(value) >= NO_BOUND ? none : value));
}

/** What confines single entries of z. Iterates never leave the bounds. */
export class Bounds {
  /** By component. */
  readonly lower: number[];
  readonly upper: number[];
  /** By index in z. A row that disagrees with the bounds, or fixes an entry again, stays an ordinary row. */
  readonly fixed = new Map<number, FixedVariable>();

  constructor(private readonly nlp: Transcription) {
    this.lower = componentBounds(nlp, 'lower');
    this.upper = componentBounds(nlp, 'upper');
    unknownsOf(nlp).forEach((unknown, c) => {
      if (this.lower[c] <= this.upper[c]) return;
      const range = `[${figure(this.lower[c], 6)}, ${figure(this.upper[c], 6)}]`;
      throw new InputError(`No value of ${unknown!.label} lies in its bounds, ${range}.`, unknown!.span);
    });
    const { layout } = nlp;
    const origin = new Float64Array(layout.size);
    for (const row of nlp.nodeRows) {
      pollRarely();
      if (!row.fn!.fixesVariable) continue;
      const [index] = nlp.columnsOf(row);
      const { value: offset, gradient } = row.fn!.term.tangent(nlp.inputOf(row, origin));
      const [slope, c] = [gradient[0], layout.component[index]];
      const value = -offset / slope || 0;
      const allowed = slope !== 0 && Number.isFinite(offset / slope) && value === this.within(c, value);
      if (!allowed || this.fixed.has(index)) continue;
      this.fixed.set(index, {
        row,
        value,
        slope,
        rounding: (Number.EPSILON * row.fn!.offset) / Math.abs(slope),
        initial: index < layout.stateCount,
      });
    }
  }

  within(component: number, value: number): number {
    return Math.min(Math.max(value, this.lower[component]), this.upper[component]);
  }

  clip(z: Float64Array): Float64Array {
    this.nlp.layout.component.forEach((c, index) => (z[index] = this.within(c, z[index])));
    return z;
  }

  /** Clips, and sets the fixed entries. */
  impose(z: Float64Array): Float64Array {
    for (const [index, { value }] of this.fixed) z[index] = value;
    return this.clip(z);
  }
}
