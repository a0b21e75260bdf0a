import { declared, isDiscrete, symbolsOf } from '../analysis/declared';
import { isSameDimension, unitOfColumn } from '../language/units/column-units';
import { InputError } from '../model/diagnostic';
import type { ExportKind, ExportStatement, Signal } from '../model/exports';
import type { Model, Quantity } from '../model/model';
import type { Measured } from '../model/units';
import { dependents, isConstant } from '../symbolic/expr';
import type { Scale } from './track';

/** An `export` statement. It has no span if the text has none. */
export type Statement = Omit<ExportStatement, 'span'> & Partial<Pick<ExportStatement, 'span'>>;

export function statementOf(model: Model, kind: ExportKind): Statement {
  if (isDiscrete(model))
    throw new InputError('This format needs continuous time, but `next` makes it discrete.');
  return model.exports?.find((statement) => statement.kind === kind) ?? { kind, signals: [], options: {} };
}

/** Of one quantity, or of several scalars as a vector. */
export function signalOf(quantities: readonly Quantity[]): Signal {
  const names = quantities.map(({ name }) => name).join(', ');
  return {
    label: quantities.length > 1 ? `\`[${names}]\`` : `\`${names}\``,
    elements: quantities.flatMap(({ elements }) => elements),
    parts: quantities.flatMap(({ elements, unit }) => elements.map(() => ({ unit }))),
    span: quantities[0].span,
  };
}

/** The end of a message: where to write the options. */
export function adviceOn({ kind, span }: Statement, { label }: Signal, options: string): string {
  return span
    ? `Add \`${options}\` to the options of \`export ${kind}\`, after \`with\`.`
    : `Add a line such as \`export ${kind}(${label.slice(1, -1)}) with ${options}\`.`;
}

function isIn(base: string, { unit }: Measured): boolean {
  const own = unit && unitOfColumn(unit.name);
  return !!own && isSameDimension(own, unitOfColumn(base)!);
}

const isLength = (part: Measured): boolean => isIn('m', part);
const isPlain = (part: Measured): boolean => !part.unit || part.unit.name === '1' || isIn('rad', part);

/** The states that are no other state's rate. */
export function leadingStates(model: Model): Quantity[] {
  const rates = new Set(model.phases.flatMap(({ dynamics }) => dynamics.map(({ rate }) => rate)));
  return declared(model, 'state').filter(({ elements }) => !elements.every((e) => rates.has(e)));
}

/** Whether each element's rate is a state. */
export function hasVelocity({ states, phases }: Model, { elements }: Quantity): boolean {
  const symbols = states.map(({ symbol }) => symbol);
  return elements.every((e) =>
    phases.every(({ dynamics }) => symbols.includes(dynamics[symbols.indexOf(e)]?.rate)),
  );
}

/** As the text gives it; or else the one state, the states x, y and z, or the one `let` of states, that can be a position. */
export function positionOf(model: Model, { kind, signals, span }: Statement): Signal {
  if (signals[0]) return signals[0];
  const leading = leadingStates(model);
  const vectors = leading.filter(({ shape }) => shape.length === 1 && shape[0] === 3);
  const scalars = ['x', 'y', 'z'].flatMap((axis) =>
    leading.filter(({ name, shape }) => name === axis && shape.length === 0),
  );
  const all = [...vectors.map((vector) => [vector]), ...(scalars.length === 3 ? [scalars] : [])];
  const lengths = all.filter((own) => own.every(isLength));
  const unitless = all.filter((own) => own.every((state) => !state.unit && hasVelocity(model, state)));
  const states = new Set(symbolsOf(model.states));
  const derived = declared(model, 'let').filter(
    (own) => own.shape.join() === '3' && isLength(own) && dependents(own.elements, states).size > 0,
  );
  const tiers = [lengths, unitless, derived.map((own) => [own])];
  const found = (tiers.find(({ length }) => length > 0) ?? []).map(signalOf);
  if (found.length === 1) return found[0];
  const labels = found.map(({ label }) => label);
  throw new InputError(
    found.length === 0
      ? `No state is plainly a position in three dimensions. Name it in a line such as \`export ${kind}([x, y, z])\`.`
      : `The position could be ${labels.join(' or ')}. Name it in a line such as \`export ${kind}(${labels[0].slice(1, -1)})\`.`,
    span ?? found[0]?.span,
  );
}

/** `isInSI` says that the position is in metres and seconds even if the problem has no units. */
export function scaleOf(position: Signal, statement: Statement, isInSI = false): Scale {
  const { label, elements, parts, span } = position;
  const { length_unit: length, time_unit: time = 1 } = statement.options;
  const measured = parts.filter((_, i) => !isConstant(elements[i], 0));
  const stranger = measured.find((part) => !isLength(part) && !isPlain(part));
  if (stranger) throw new InputError(`${label} is no position: it is in ${stranger.unit!.name}.`, span);
  if (measured.some(isLength)) {
    if (!measured.every(isLength))
      throw new InputError(`Some elements of ${label} are lengths, and others have no unit.`, span);
    if (length === undefined && time === 1) return { length: 1, time };
    throw new InputError(
      `${label} has a unit already, so remove \`length_unit\` and \`time_unit\`.`,
      statement.span,
    );
  }
  if (length !== undefined || isInSI) return { length: length ?? 1, time };
  throw new InputError(
    `The unit of ${label} is unknown. ${adviceOn(statement, position, 'length_unit = "m"')} Or write the problem in units.`,
    statement.span ?? span,
  );
}

/** A joint that slides is in metres. */
export function requireAngles({ label, parts, span }: Signal, mayBeLengths = false): void {
  const stranger = parts.find((part) => !isPlain(part) && !(mayBeLengths && isLength(part)));
  const wanted = mayBeLengths ? 'angles or lengths' : 'an angle';
  if (stranger)
    throw new InputError(`${label} must be ${wanted}, but it is in ${stranger.unit!.name}.`, span);
}
