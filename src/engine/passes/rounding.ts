import type { Transcription } from '../../discretize/transcription';
import { nodesIn } from '../../model/mesh';
import type { Model, Row } from '../../model/model';
import { parameterValues } from '../../scp/bounds';
import { evaluate } from '../../symbolic/evaluate';
import type { Expr } from '../../symbolic/expr';
import type { Job, Opening, Solved } from '../solve';
import { Branching } from './branching';
import { atMost, PACE } from './dilation';
import type { Passes } from './ordering';
import { improves, passed, unfinished } from './ranking';

/** How many variables are also tried at the value on their other side. */
const MOST_FLIPS = 8;

/**
 * Solves a model that may have `one_of`. The first pass allows anything between the least and the greatest value.
 * Its answer is rounded, and from there the exact constraint holds each choice where it is.
 */
export class Rounding {
  private readonly exact: Branching;
  private readonly relaxed?: Branching;
  private readonly chosenVariables: Expr[];

  constructor(readonly model: Model) {
    const { graph } = model;
    const chosen = new Set(
      model.constraints.flatMap(({ rows }) => rows.flatMap(({ left, among }) => (among ? left : []))),
    );
    const relax = (row: Row): Row[] => {
      if (!row.among) return [row];
      const [least, most] = (['min', 'max'] as const).map((op) =>
        row.among!.reduce((a, b) => graph.binary(op, a, b)),
      );
      return [atMost(least, row.left), atMost(row.left, most)];
    };
    this.exact = new Branching(model);
    this.chosenVariables = model.variables.map(({ symbol }) => symbol).filter((symbol) => chosen.has(symbol));
    if (chosen.size === 0) return;
    const constraints = model.constraints.map((constraint) => ({
      ...constraint,
      rows: constraint.rows.flatMap(relax),
    }));
    this.relaxed = new Branching({ ...model, constraints });
  }

  *solve(job: Job, opening: Opening): Passes<Solved> {
    const { exact, model } = this;
    if (!this.relaxed) return yield* exact.solve(job, opening);
    const loose = yield* this.relaxed.solve(job, opening);
    const { interruption } = job.tally;
    if (interruption) {
      const result = unfinished(loose.result, interruption, 'The values of `one_of` were not yet chosen.');
      return { ...loose, result };
    }
    const from = (flipped: Expr[]): Passes<Solved> =>
      exact.solve(job, {
        earlier: loose.result,
        note: 'rounded',
        adjust: (nlp, z) => round(nlp, z, flipped),
      });
    let kept: Expr[] = [];
    let best = yield* from(kept);
    for (const variable of passed(loose.result) ? this.chosenVariables.slice(0, MOST_FLIPS) : []) {
      if (job.tally.interruption) break;
      const next = yield* from([...kept, variable]);
      if (improves(model, next.result, best.result)) [best, kept] = [next, [...kept, variable]];
    }
    return best;
  }
}

/**
 * A variable goes to the nearest value, or if it is `flipped` to the one on its other side. A control is rounded so
 * that its integral keeps up with the unrounded one's (sum-up rounding), which keeps the states close as well.
 */
function round(nlp: Transcription, z: Float64Array, flipped: readonly Expr[]): void {
  const { layout, program } = nlp;
  const { model, components } = program;
  const parameters = parameterValues(nlp);
  const pace = components.indexOf(model.controls.find(({ name }) => name === PACE)?.symbol as Expr);
  for (const { rows, scope } of model.constraints) {
    for (const { left, among } of rows) {
      const c = among ? components.indexOf(left) : -1;
      if (c < layout.stateCount) continue;
      const values = evaluate(among!, parameters);
      if (c >= layout.movingCount) {
        const index = layout.nodes[0][0][c];
        const near = nearest(values, z[index]);
        const beyond = values.filter((value) => (value - z[index]) * (near - z[index]) < 0);
        z[index] = flipped.includes(left) && beyond.length > 0 ? nearest(beyond, z[index]) : near;
      } else if (scope.kind !== 'global') {
        const [mesh, nodes] = [layout.meshes[scope.phase], layout.nodes[scope.phase]];
        let owed = 0;
        for (const node of nodesIn(scope, mesh.length)) {
          const length = (mesh[node + 1] - mesh[node]) * (pace < 0 ? 1 : z[nodes[node][pace]]) || 0;
          const index = nodes[node][c];
          const value = nearest(values, z[index] + (length > 0 ? owed / length : 0));
          owed += length * (z[index] - value);
          z[index] = value;
        }
      }
    }
  }
}

function nearest(values: readonly number[], x: number): number {
  return values.reduce((a, b) => (Math.abs(b - x) < Math.abs(a - x) ? b : a));
}
