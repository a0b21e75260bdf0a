import { copy } from '../kernel/copy';
import { dependents, symbolsIn, topologicalOrder, type Expr } from '../symbolic/expr';
import type { Dynamics, Interval, Switches } from './discretizer';
import type { FunctionSpec } from './smooth-function';
import type { Tableau } from './tableau';

/** In s: a switch is located to this. */
const BRACKET = 1e-7;
/** In s: the difference that gives a guard's speed. */
const LOOK_BACK = 1e-6;

/** The conditions in some rates, and the entries of their Jacobian that a jump needs. Nothing if there are none. */
export function switchesIn(
  { outputs, inputs, unknowns }: FunctionSpec,
  varying: ReadonlySet<Expr>,
): { guards: Expr[]; byRate: number[][]; room: FunctionSpec['room'] } | undefined {
  const moving = dependents(outputs, varying);
  const guardsOf = (roots: readonly Expr[]): Expr[] => [
    ...new Set(
      topologicalOrder(roots).flatMap(({ op, args }) =>
        (op === 'select' || op === 'sign') && moving.has(args[0]) ? args[0] : [],
      ),
    ),
  ];
  const guards = guardsOf(outputs);
  if (guards.length === 0) return undefined;
  const own = outputs.map((output) => guardsOf([output]));
  const room = own.map((some) => {
    const used = symbolsIn(some);
    return inputs.slice(0, unknowns).flatMap((symbol, column) => (used.has(symbol) ? column : []));
  });
  return { guards, byRate: own.map((some) => some.map((guard) => guards.indexOf(guard))), room };
}

/**
 * Finds where the rates jump. A change in the unknowns moves that instant, and the jump acts for the time gained.
 * The rates' own derivatives know nothing of this, and without it a path that is not optimal would look so.
 */
export class Crossing {
  /** The jump in each rate, after `find`. */
  readonly jump: Float64Array;
  /** The points on either side of it. */
  readonly before: Float64Array;
  readonly after: Float64Array;
  private readonly middle: Float64Array;
  private readonly ratesBefore: Float64Array;
  private readonly sides: Uint8Array;

  constructor(
    private readonly dynamics: Dynamics,
    private readonly switches: Switches,
  ) {
    const { inputCount, outputCount } = dynamics.rates;
    [this.before, this.after, this.middle] = [0, 1, 2].map(() => new Float64Array(inputCount));
    [this.jump, this.ratesBefore] = [0, 1].map(() => new Float64Array(outputCount));
    this.sides = new Uint8Array(switches.guards.outputCount);
  }

  /** Notes which side of each guard a step starts on. */
  leave(start: Float64Array): void {
    const values = this.guardsAt(start);
    for (let j = 0; j < values.length; j++) this.sides[j] = Number(values[j] >= 0);
  }

  /** Whether some guard changes side on the way from the step's start to a point no more than `h` later. */
  find(start: Float64Array, point: Float64Array, h: number): boolean {
    const { before, after, middle } = this;
    if (!this.hasCrossed(point)) return false;
    before.set(start);
    after.set(point);
    for (let width = h; width > BRACKET; width /= 2) {
      for (let k = 0; k < middle.length; k++) middle[k] = (before[k] + after[k]) / 2;
      (this.hasCrossed(middle) ? after : before).set(middle);
    }
    this.ratesBefore.set(this.ratesAt(before));
    this.ratesAt(after).forEach((rate, i) => (this.jump[i] = rate - this.ratesBefore[i] || 0));
    return true;
  }

  /** What to add to the Jacobian's entries at the first stage of the step, so that it carries the crossing found. */
  correction({ from, to }: Interval, { b, diagonal }: Tableau, h: number): Float64Array {
    const { before, jump, ratesBefore, sides } = this;
    const { stateCount, rates } = this.dynamics;
    const { guards, byRate } = this.switches;
    const crossed = Array.from(this.guardsAt(this.after), (value, j) => Number(value >= 0) !== sides[j]);
    const earlier = this.guardsAt(
      before.map((value, k) => value - LOOK_BACK * (k < stateCount ? ratesBefore[k] : to[k] - from[k])),
    ).slice();
    const { input, output, run } = guards.first;
    input.set(before);
    run();
    const gradients = crossed.map(() => new Float64Array(guards.unknowns));
    guards.jacobian.rows.forEach(
      (j, k) => (gradients[j][guards.jacobian.columns[k]] = output[crossed.length + k]),
    );
    const causes = byRate.map((own) => own.find((j) => crossed[j]));
    const factors = gradients.map((gradient, j) => {
      const speed = (output[j] - earlier[j]) / LOOK_BACK;
      // An implicit stage feeds the jump back into the guard.
      let feedback = 0;
      for (let i = 0; i < stateCount; i++) if (causes[i] === j) feedback += gradient[i] * jump[i];
      return 1 / (h * (b[0] * speed + diagonal * feedback));
    });
    return Float64Array.from(rates.jacobian.rows, (i, k) => {
      const j = causes[i];
      const entry = j === undefined ? 0 : jump[i] * factors[j] * gradients[j][rates.jacobian.columns[k]];
      return Number.isFinite(entry) ? entry : 0;
    });
  }

  private hasCrossed(point: Float64Array): boolean {
    const values = this.guardsAt(point);
    for (let j = 0; j < values.length; j++) if (Number(values[j] >= 0) !== this.sides[j]) return true;
    return false;
  }

  private guardsAt(point: Float64Array): Float64Array {
    const { input, output, run } = this.switches.guards.values;
    copy(point, input);
    run();
    return output;
  }

  private ratesAt(point: Float64Array): Float64Array {
    const { input, output, run } = this.dynamics.rates.values;
    input.set(point);
    run();
    return output;
  }
}
