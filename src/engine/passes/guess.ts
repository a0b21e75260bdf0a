import { Program } from '../../discretize/program';
import { Transcription } from '../../discretize/transcription';
import { parameterSymbols, type Model } from '../../model/model';
import type { Trajectory } from '../../model/trajectory';
import { Bounds } from '../../scp/bounds';
import { plainGuess } from '../../scp/guess';
import { evaluate } from '../../symbolic/evaluate';
import type { Expr } from '../../symbolic/expr';
import type { Groundwork } from '../solve';

const programs = new WeakMap<Model, Program>();

/** A model's guess, which takes no account of its timed constraints. */
export class Guess {
  readonly trajectory: Trajectory;
  private readonly symbols: Map<Expr, number>;

  constructor(
    private readonly model: Model,
    { parameters, discretizer, tally }: Groundwork,
  ) {
    if (!programs.has(model)) {
      const constraints = model.constraints.filter(({ timing }) => !timing);
      programs.set(
        model,
        tally.compiling(() => new Program({ ...model, constraints })),
      );
    }
    const nlp = new Transcription(programs.get(model)!, parameters, discretizer);
    const bounds = new Bounds(nlp);
    this.trajectory = nlp.layout.trajectory(bounds.impose(plainGuess(nlp, bounds)));
    this.symbols = new Map(parameterSymbols(model).map((symbol, i) => [symbol, parameters[i]]));
    model.variables.forEach(({ symbol }, j) => this.symbols.set(symbol, this.trajectory.variables[j]));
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
}
