import { isEven, type Atom } from '../symbolic/curvature';
import { applyOp } from '../symbolic/evaluate';

/** value + coefficients . step[columns], in the user's units. Columns do not repeat. */
export interface LinearForm {
  value: number;
  columns: Int32Array;
  coefficients: Float64Array;
}

/** A linear form that also responds to the change in each atom of its `ConicModel`. */
export interface ConicForm extends LinearForm {
  atomCoefficients: Float64Array;
}

export interface AtomModel extends Omit<Atom, 'args'> {
  args: ConicForm[];
}

/** A function with its convex atoms kept whole and all else linearised. Inner atoms come first. */
export interface ConicModel {
  outer: ConicForm;
  atoms: AtomModel[];
}

/** A function near a point: its tangent, and a convex model to use instead where the tangent would mislead. */
export interface LocalModel extends LinearForm {
  conic?: ConicModel;
}

/** A symmetric matrix on some of the unknowns. Only the lower triangle of the square `values` is used. */
export interface HessianBlock {
  columns: Int32Array;
  values: Float64Array;
}

export function valueAfter(form: LinearForm, step: Float64Array): number {
  let value = form.value;
  for (let k = 0; k < form.columns.length; k++) value += form.coefficients[k] * step[form.columns[k]];
  return value;
}

/** The most that the form changes when each unknown moves by its scale. */
export function spread(form: LinearForm, scales: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < form.columns.length; k++)
    sum += Math.abs(form.coefficients[k]) * scales[form.columns[k]];
  return sum;
}

export function atomValue({ kind, order }: Omit<Atom, 'args'>, args: number[]): number {
  if (kind === 'power') return Math.abs(args[0]) ** order;
  return applyOp({ op: kind, value: order }, kind === 'huber' ? [args[0], order] : args);
}

export function argumentValues(atom: AtomModel): number[] {
  return atom.args.map((arg) => arg.value);
}

/** What the model predicts after the step. */
export function modelValue(model: LocalModel, step: Float64Array): number {
  if (!model.conic) return valueAfter(model, step);
  const changes: number[] = [];
  const after = (form: ConicForm): number =>
    changes.reduce((sum, change, j) => sum + form.atomCoefficients[j] * change, valueAfter(form, step));
  for (const atom of model.conic.atoms) {
    changes.push(atomValue(atom, atom.args.map(after)) - atomValue(atom, argumentValues(atom)));
  }
  return after(model.conic.outer);
}

/** Whether pushing the function down pushes each atom against its cone, so that relaxing the atoms loses nothing. */
export function isConvexModel({ outer, atoms }: ConicModel): boolean {
  const presses = (form: ConicForm, direction: number): boolean =>
    atoms.every((atom, j) => direction * form.atomCoefficients[j] * atom.bend >= 0);
  return (
    presses(outer, 1) &&
    atoms.every((atom) =>
      atom.args.every((arg) => presses(arg, isEven(atom) && arg.value < 0 ? -1 : atom.bend)),
    )
  );
}

/** Forms that are all zero exactly at the atom's corner; none for a smooth atom with no edge to its domain. */
export function cornerForms(atom: AtomModel): LinearForm[] {
  if (atom.kind === 'norm' || atom.kind === 'log' || (atom.kind === 'power' && atom.order < 2))
    return atom.args;
  if (atom.kind !== 'max' && atom.kind !== 'min') return [];
  const [a, b] = atom.args;
  const coefficients = a.coefficients.map((c, k) => c - b.coefficients[k]);
  return [{ value: a.value - b.value, columns: a.columns, coefficients }];
}

/** How far the atom is from its corner, in steps of one scale. */
export function cornerDistance(atom: AtomModel, scales: Float64Array): number {
  const forms = cornerForms(atom);
  const reach = Math.max(0, ...forms.map((form) => spread(form, scales)));
  return reach === 0 ? Infinity : Math.hypot(...forms.map((form) => form.value)) / reach;
}
