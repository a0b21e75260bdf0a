import type { WeightGrid } from '../../model/settings';
import { ALREADY_REPORTED, LanguageError } from '../errors';
import type { WeightRule } from '../option-tables';
import { didYouMean } from '../suggest';
import type { Name, Option } from '../syntax/ast';
import { broadcastTo, canBroadcast, describeShape, rowOf, type Shape } from '../tensor';
import type { Context } from './context';
import { findUnknown } from './declarations';
import { lowerAs } from './expressions';
import { USES } from './facts';
import { NODE_WEIGHT } from './kinds';
import type { Scope } from './scope';

/** A weight fits the shape of what it names, or has such a row for each node. `tau` varies it by node too. */
export function lowerWeight(
  context: Context,
  scope: Scope,
  { key, target, value }: Option,
  rule: WeightRule,
): WeightGrid {
  const what = `\`${key.name}\``;
  const shape = target ? targetShape(context, scope, target, rule) : [];
  const written = lowerAs(context, scope, value, { what, kind: NODE_WEIGHT });
  const count = context.timeline.phases[0].nodeCount;
  const hasRows = !canBroadcast(written.shape, shape);
  if (hasRows && !(written.shape[0] === count && canBroadcast(written.shape.slice(1), shape))) {
    throw new LanguageError(
      `${what} takes ${describeShape(shape)} here, or one for each of the ${count} nodes, but this is ${describeShape(written.shape)}`,
      value.span,
    );
  }

  const varies = hasRows || context.facts.uses(written.elements) !== 0;
  if (varies && context.timeline.phases.length > 1) {
    throw new LanguageError(`${what} cannot vary by node in a problem of several phases`, value.span);
  }
  const grid = Array.from({ length: varies ? count : 1 }, (_, node) => {
    const row = hasRows ? rowOf(written, node) : written;
    const { elements } = row.elements.length === 1 ? row : broadcastTo(row, shape);
    context.graph.charge(elements.length);
    const tau = context.graph.constant(node / (count - 1));
    return context.replaceSymbols(elements, USES.tau, () => tau).map((e) => e.value);
  });
  if (grid.every((row) => row.every((weight) => weight >= 0 && weight < Infinity))) return grid;
  throw new LanguageError(`${what} must be finite and not negative`, value.span);
}

function targetShape(context: Context, scope: Scope, target: Name, { targets }: WeightRule): Shape {
  if (targets === 'constraint') return constraintShape(context, target);
  const noun = targets.length === 1 ? targets[0] : 'state, control or variable';
  const { role, shape, isComplex } = findUnknown(context, scope, target, noun);
  if (!targets.includes(role)) throw new LanguageError(`\`${target.name}\` is not a ${noun}`, target.span);
  return isComplex ? [...shape, 2] : shape;
}

/** A weight for each row needs every constraint of that name to have as many. */
function constraintShape(context: Context, { name, span }: Name): Shape {
  const { constraints } = context.draft;
  context.graph.charge(constraints.length);
  const named = constraints.filter(({ label, options }) => label === name || options.group === name);
  if (named.length === 0) {
    if (context.report.hasErrors) throw ALREADY_REPORTED;
    const names = constraints.flatMap(({ label, options }) =>
      options.group ? [label, options.group] : [label],
    );
    throw new LanguageError(
      `No constraint or group above is named \`${name}\`${didYouMean(name, names)}`,
      span,
    );
  }
  const { length } = named[0].rows;
  return length > 1 && named.every(({ rows }) => rows.length === length) ? [length] : [];
}
