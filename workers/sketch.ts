import { componentsOf, symbolsOf } from '../src/analysis/declared';
import { assign, type Values } from '../src/analysis/equations';
import type { Model, Output } from '../src/model/model';
import { inOwnUnits } from '../src/model/own-units';
import type { Series, Snapshot, Value } from '../src/result/result';
import { unitsOf } from '../src/result/units';
import { flatten, nest } from '../src/result/values';
import { evaluate } from '../src/symbolic/evaluate';
import { symbolsIn, type Expr } from '../src/symbolic/expr';

/** Enough for a curve that is drawn faintly, among many. */
const SKETCH_TIMES = 80;
const NO_NODES: Series = { time: [], values: {} };

/** What it takes to draw a result's paths and charts, at fewer times. */
export function sketchOf({ trajectory, quantities, scene, units }: Snapshot): Snapshot {
  const charted = quantities.filter(({ kind }) => kind !== 'let');
  return {
    variables: {},
    nodes: NO_NODES,
    trajectory: {
      time: thinned(trajectory.time),
      values: Object.fromEntries(charted.map(({ name }) => [name, thinned(trajectory.values[name])])),
    },
    quantities: charted,
    units,
    scene: scene.map((shape) => ({
      ...shape,
      frames: shape.kind === 'path' ? thinned(shape.frames) : shape.frames.slice(0, 1),
    })),
  };
}

/**
 * A plant's path, from its states and controls and the values of the parameters and of any variables. The plots and the
 * scene's paths are worked out along it, except those that depend on a plan, as through `final`.
 */
export function sketchOfPlant(inSI: Model, path: Series, constants: Record<string, Value>): Snapshot {
  const model = inOwnUnits(inSI);
  const fixed: Values = new Map(model.phases[0].algebraic?.map(({ step }) => [step, 0]));
  for (const { name, symbols } of model.parameters) assign(fixed, symbols, flatten(constants[name]));
  for (const { name, kind, elements } of model.quantities)
    if (kind === 'variable' && Object.hasOwn(constants, name))
      assign(fixed, elements, flatten(constants[name]));
  const logged = model.quantities.filter(({ name }) => Object.hasOwn(path.values, name));
  const symbols = symbolsOf(componentsOf(model, logged));
  const instants = path.time.map((time, k) => {
    const values = logged.flatMap(({ name }) => flatten(path.values[name][k]));
    return assign(new Map(fixed), symbols, values).set(model.time, time);
  });
  const isKnown = (elements: Expr[]): boolean =>
    [...symbolsIn(elements)].every((symbol) => instants[0]?.has(symbol));
  const along = (elements: Expr[]): number[][] => instants.map((known) => evaluate(elements, known));

  for (const output of model.afterwards.outputs)
    if (isKnown(output.rates)) integrate(model, output, instants);

  const quantities = model.quantities.flatMap(({ name, kind, shape, elements, span, unit }) =>
    kind !== 'let' && kind !== 'variable' && isKnown(elements)
      ? [{ name, kind, shape, elements, line: span.line, unit: unit?.name }]
      : [],
  );
  const values = quantities.map(({ name, shape, elements }) => [
    name,
    along(elements).map((flat) => nest(flat, shape)),
  ]);
  const series = { time: path.time, values: Object.fromEntries(values) as Series['values'] };
  return {
    variables: {},
    nodes: series,
    trajectory: series,
    quantities: quantities.map(({ elements: _, ...quantity }) => quantity),
    units: unitsOf(model),
    scene: model.scene.map(({ kind, label, span, axes, style, args: [point] }) => ({
      kind,
      axes,
      label,
      style: style && { ...style, colorBy: undefined },
      line: span.line,
      frames: kind === 'path' && isKnown(point) ? along(point).map((place) => [place]) : [],
    })),
  };
}

/** Gives an output its value at each instant, by the trapezoidal rule, which is close enough to draw. */
function integrate({ phases, time }: Model, { symbol, rates }: Output, instants: readonly Values[]): void {
  let total = 0;
  instants.forEach((now, k) => {
    const before = instants[Math.max(k - 1, 0)];
    const [from, to] = [before.get(time)!, now.get(time)!];
    const phase = phases.findLastIndex(
      ({ start }, i) => i === 0 || evaluate([start], now)[0] <= (from + to) / 2,
    );
    const [first, second] = [before, now].map((known) => evaluate([rates[phase]], known)[0]);
    now.set(symbol, (total += ((to - from) * (first + second)) / 2));
  });
}

function thinned<T>(samples: T[]): T[] {
  const stride = Math.ceil(samples.length / SKETCH_TIMES);
  return samples.filter((_, k) => k % stride === 0 || k === samples.length - 1);
}
