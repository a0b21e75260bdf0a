import type { Model } from '../model/model';
import { factorOf, type Measured } from '../model/units';
import type { ConstraintReport, Result, Series, Snapshot, Value } from './result';

/** What to multiply a name's values by. */
type Scale = (name: string) => number;

export function scaledValue(value: Value, scale: number): Value {
  if (scale === 1) return value;
  return Array.isArray(value) ? value.map((item) => scaledValue(item, scale)) : value * scale;
}

/** Of each name that has one. */
export function unitsOf({ parameters, quantities }: Model): Record<string, Measured> {
  return Object.fromEntries(
    [...quantities, ...parameters].flatMap(({ name, unit, shown, date }) =>
      unit ? [[name, { unit, ...(shown && { shown }), ...(date && { date }) }]] : [],
    ),
  );
}

export function measuredIn({ units }: Pick<Snapshot, 'units'>, name: string): Measured {
  return units && Object.hasOwn(units, name) ? units[name] : {};
}

function scaled<T extends Value>(values: Record<string, T>, scale: Scale): Record<string, T> {
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, scaledValue(value, scale(name)) as T]),
  );
}

function scaledSeries({ time, values }: Series, scale: Scale): Series {
  return { time, values: scaled(values, scale) };
}

function scaledSnapshot<T extends Snapshot>(snapshot: T, scale: Scale): T {
  const { variables, nodes, trajectory } = snapshot;
  return {
    ...snapshot,
    variables: scaled(variables, scale),
    nodes: scaledSeries(nodes, scale),
    // A warm start may have been cut down to its nodes.
    trajectory: trajectory && scaledSeries(trajectory, scale),
  };
}

/** A costate is the objective's change for each unit of its state. */
function scaledCostates({ multipliers }: Result, scale: Scale): Pick<Result, 'multipliers'> {
  return multipliers
    ? { multipliers: { ...multipliers, costates: scaled(multipliers.costates, (name) => 1 / scale(name)) } }
    : {};
}

/** What the solver gives in SI, in the units that the text declares. The scene stays in SI. */
export function snapshotInUnits<T extends Snapshot>(model: Model, snapshot: T): T {
  const units = unitsOf(model);
  const hasAxes = model.scene.some(({ axes }) => axes?.some(({ unit }) => unit));
  if (Object.keys(units).length === 0 && !hasAxes) return snapshot;
  return {
    ...scaledSnapshot(snapshot, (name) => 1 / factorOf(measuredIn({ units }, name))),
    quantities: snapshot.quantities.map((quantity) => {
      const { unit } = measuredIn({ units }, quantity.name);
      return unit ? { ...quantity, unit: unit.name } : quantity;
    }),
    scene: snapshot.scene.map((shape, i) => (hasAxes ? { ...shape, axes: model.scene[i].axes } : shape)),
    units,
  };
}

export function resultInUnits(model: Model, inSI: Result): Result {
  const result = snapshotInUnits(model, inSI);
  if (!result.units) return result;
  const scale: Scale = (name) => 1 / factorOf(measuredIn(result, name));
  const { optima, quality } = result;
  const measures = constraintMeasures(model);
  const report = (constraint: ConstraintReport): ConstraintReport => {
    const { unit } = measures.get(`${constraint.line} ${constraint.label}`) ?? {};
    return unit
      ? { ...constraint, violation: constraint.violation / unit.factor, unit: unit.name }
      : constraint;
  };
  return {
    ...result,
    ...scaledCostates(result, scale),
    constraints: result.constraints.map(report),
    ...(optima && {
      optima: optima.map((optimum) => ({
        ...optimum,
        variables: scaled(optimum.variables, scale),
        nodes: scaledSeries(optimum.nodes, scale),
      })),
    }),
    ...(quality?.flight && {
      quality: { ...quality, flight: { ...quality.flight, miss: scaled(quality.flight.miss, scale) } },
    }),
  };
}

/** By line and label, as the check reports them. */
function constraintMeasures({ constraints, quantities }: Model): Map<string, Measured> {
  return new Map<string, Measured>([
    ...quantities.map((quantity) => [`${quantity.span.line} bounds of ${quantity.name}`, quantity] as const),
    ...constraints.map((constraint) => [`${constraint.span.line} ${constraint.label}`, constraint] as const),
  ]);
}

/** As much of a result as a warm start reads, in SI. One that names no units is taken to be in the model's. */
export function warmStartInSI(model: Model, result: Result): Result {
  const { units = unitsOf(model) } = result;
  if (Object.values(units).every((measured) => factorOf(measured) === 1)) return result;
  const scale: Scale = (name) => factorOf(measuredIn({ units }, name));
  return { ...scaledSnapshot(result, scale), ...scaledCostates(result, scale) };
}
