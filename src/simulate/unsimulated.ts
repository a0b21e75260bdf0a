import { listedNodes } from '../model/mesh';
import { parameterSymbols, type Model } from '../model/model';
import type { Trajectory } from '../model/trajectory';
import type { Series, Snapshot } from '../result/result';
import { nest } from '../result/values';
import { evaluate } from '../symbolic/evaluate';
import type { Expr } from '../symbolic/expr';

/** The unknowns at the nodes and nothing else, for when there is no time to simulate. It can start another solve. */
export function unsimulatedSnapshot(
  model: Model,
  trajectory: Trajectory,
  parameters: Float64Array,
): Snapshot {
  const fixed = new Map<Expr, number>([
    ...parameterSymbols(model).map((symbol, i) => [symbol, parameters[i]] as const),
    ...model.variables.map(({ symbol }, i) => [symbol, trajectory.variables[i]] as const),
  ]);
  const isListed = listedNodes(model);
  const points = trajectory.phases
    .flatMap(({ mesh, states, controls }, phase) => {
      const [start, end] = evaluate([model.phases[phase].start, model.phases[phase].end], fixed);
      return states.map((state, k) => ({
        time: start + mesh[k] * (end - start),
        state,
        control: controls[k],
      }));
    })
    .filter((_, node) => isListed[node]);
  type Reader = (point: (typeof points)[number]) => number;
  const readers = new Map<Expr, Reader>([
    ...model.variables.map(({ symbol }, i): [Expr, Reader] => [
      symbol,
      (): number => trajectory.variables[i],
    ]),
    ...model.states.map(({ symbol }, i): [Expr, Reader] => [symbol, ({ state }): number => state[i]]),
    ...model.controls.map(({ symbol }, i): [Expr, Reader] => [symbol, ({ control }): number => control[i]]),
  ]);
  const known = model.quantities.filter(
    ({ name, elements }) => !name.startsWith('$') && elements.every((element) => readers.has(element)),
  );
  const valuesOf = (quantities: typeof known, at: typeof points): Series['values'] =>
    Object.fromEntries(
      quantities.map(({ name, elements, shape }) => {
        const own = elements.map((element) => readers.get(element)!);
        const read = (point: (typeof points)[number]): number[] => own.map((reader) => reader(point));
        return [name, at.map((point) => nest(read(point), shape))];
      }),
    );
  const moving = known.filter(({ kind }) => kind !== 'variable');
  const variables = valuesOf(
    known.filter(({ kind }) => kind === 'variable'),
    points.slice(0, 1),
  );
  const nodes = { time: points.map(({ time }) => time), values: valuesOf(moving, points) };
  return {
    variables: Object.fromEntries(Object.entries(variables).map(([name, [value]]) => [name, value])),
    nodes,
    trajectory: nodes,
    quantities: moving.map(({ name, kind, shape, span }) => ({
      name,
      kind,
      shape: [...shape],
      line: span.line,
    })),
    scene: [],
  };
}
