import { Program } from '../../discretize/program';
import { Transcription } from '../../discretize/transcription';
import { nodeIndex, parameterSymbols, type Model } from '../../model/model';
import type { Trajectory } from '../../model/trajectory';
import { Bounds } from '../../scp/bounds';
import { plainGuess } from '../../scp/guess';
import { evaluate } from '../../symbolic/evaluate';
import type { Expr } from '../../symbolic/expr';
import type { Groundwork } from '../solve';

const programs = new WeakMap<Model, Program>();

/** Evaluates expressions on a trajectory's nodes. */
export class NodeReader {
  private readonly symbols: Map<Expr, number>;
  private hasSamples = false;

  constructor(
    private readonly model: Model,
    readonly trajectory: Trajectory,
    parameters: Float64Array,
  ) {
    this.symbols = new Map(parameterSymbols(model).map((symbol, i) => [symbol, parameters[i]]));
    model.variables.forEach(({ symbol }, j) => this.symbols.set(symbol, trajectory.variables[j]));
  }

  /** The time at a node, and the values there of instant expressions. */
  read(roots: readonly Expr[], phase: number, node: number): { time: number; values: number[] } {
    const { model, symbols } = this;
    const { mesh, states, controls } = this.trajectory.phases[phase];
    const [start, end] = evaluate([model.phases[phase].start, model.phases[phase].end], symbols);
    const time = mesh[node] === 1 ? end : start + mesh[node] * (end - start);
    symbols.set(model.time, time).set(model.tau, node / (mesh.length - 1));
    model.states.forEach(({ symbol }, i) => symbols.set(symbol, states[node][i]));
    model.controls.forEach(({ symbol }, i) => symbols.set(symbol, controls[node][i]));
    return { time, values: evaluate(roots, symbols) };
  }

  /** The values of global expressions that have no integral. */
  global(roots: readonly Expr[]): number[] {
    for (const { symbol, expr, phase, node } of this.hasSamples ? [] : this.model.samples) {
      const { length } = this.trajectory.phases[phase].mesh;
      this.symbols.set(symbol, this.read([expr], phase, nodeIndex(node, length)).values[0]);
    }
    this.hasSamples = true;
    return evaluate(roots, this.symbols);
  }
}

/** A model's guess, which takes no account of its timed constraints. */
export class Guess extends NodeReader {
  constructor(model: Model, { parameters, discretizer, tally }: Groundwork) {
    if (!programs.has(model)) {
      const constraints = model.constraints.filter(({ timing }) => !timing);
      programs.set(
        model,
        tally.compiling(() => new Program({ ...model, constraints })),
      );
    }
    const nlp = new Transcription(programs.get(model)!, parameters, discretizer);
    const bounds = new Bounds(nlp);
    super(model, nlp.layout.trajectory(bounds.impose(plainGuess(nlp, bounds))), parameters);
  }
}
