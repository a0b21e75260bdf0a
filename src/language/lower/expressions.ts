import type { Span } from '../../model/diagnostic';
import type { Expr } from '../../symbolic/expr';
import { matrixProduct } from '../builtins/matrices';
import { partsOf, requireReal, type Value } from '../complex';
import { LanguageError, located } from '../errors';
import { checkLimit } from '../limits';
import type { Arithmetic, Expression } from '../syntax/ast';
import {
  broadcastTo,
  canBroadcast,
  describeShape,
  mapElements,
  scalar,
  stack,
  zipElements,
  type Shape,
  type Tensor,
} from '../tensor';
import { quotedTextError, warnOfBareDate } from '../traps/dates';
import { warnOfBareAngle } from '../traps/angles';
import { warnOfElementwiseProduct, warnOfPrimeAsTranspose } from '../traps/notation';
import type { Measure } from '../units/units';
import { lowerCall } from './calls';
import { lowerIf } from './conditions';
import type { Context } from './context';
import { checkKind, type Kind } from './kinds';
import { resolveValue } from './names';
import type { Scope } from './scope';
import { lowerSubscripts } from './subscripts';

const ELEMENTWISE_OPERATORS = { '+': 'add', '-': 'sub', '*': 'mul', '/': 'div', '^': 'pow' } as const;

export function lowerValue(context: Context, scope: Scope, e: Expression): Value {
  return located(e.span, () => {
    checkLimit('expansion', ++context.depth);
    context.graph.charge(2);
    const value = context.measures.follow(e, lowerNode(context, scope, e));
    context.depth--;
    // A name makes nothing new, and a chain has recorded each of its steps.
    return e.kind === 'name' || e.kind === 'arithmetic' ? value : record(context, value, e.span);
  });
}

/** Notes where the new nodes were written, and refuses those known to be NaN, unless an `if` may pass them by. */
function record(context: Context, value: Value, span: Span): Value {
  const parts = partsOf(value);
  context.graph.charge(parts.length);
  context.facts.stamp(parts, span);
  const bad = context.branches === 0 && parts.find((e) => Number.isNaN(context.defaultValue(e)));
  if (bad) throw new LanguageError(`This is not a number (NaN)${atDefaults(context, [bad])}`);
  return value;
}

/** The end of a message about fixed expressions' values. */
export function atDefaults(context: Context, elements: readonly Expr[]): string {
  return context.facts.uses(elements) ? " at the parameters' default values" : '';
}

function lowerNode(context: Context, scope: Scope, e: Expression): Value {
  const { graph, algebra } = context;
  const lower = (child: Expression): Value => lowerValue(context, scope, child);
  switch (e.kind) {
    case 'number':
      return scalar(graph.constant(e.value));
    case 'name': {
      const value = resolveValue(context, scope, e);
      if (value.shape.length === 0) context.facts.stamp(partsOf(value), e.span);
      return value;
    }
    case 'list':
      return stack(e.items.map(lower));
    case 'negate':
      return mapElements(lower(e.operand), (z) => algebra.neg(z));
    case 'degrees':
      // Dividing first makes 90 deg and 180 deg exactly pi / 2 and pi.
      return mapElements(lower(e.operand), (x) =>
        algebra.mul(algebra.div(x, graph.constant(180)), graph.constant(Math.PI)),
      );
    case 'measure':
      return mapElements(lower(e.operand), (x) => algebra.mul(x, graph.constant(e.unit.factor)));
    case 'arithmetic':
      warnOfBareDate(context, e);
      return e.links.reduce((left, { operator, operand, span }) => {
        const right = lower(operand);
        if (operator === '*' && (operand.kind === 'name' || right.shape.length === 1))
          warnOfElementwiseProduct(context, left, right, operand.span);
        return located(span, () => record(context, applyOperator(context, operator, left, right), span));
      }, lower(e.first));
    case 'subscript':
      return lowerSubscripts(context, scope, e);
    case 'call':
      return lowerCall(context, scope, e);
    case 'string':
      throw quotedTextError(e);
    case 'comparison':
      throw new LanguageError(
        'A comparison has no value; it can stand only as a constraint, as in `always: x <= 1`',
      );
    case 'logic':
    case 'not':
      throw new LanguageError('A condition has no value; it can stand only after `if`, or as a constraint');
    case 'if':
      return lowerIf(context, scope, e);
    case 'imaginary':
      return scalar(algebra.timesI(graph.constant(e.value)));
    case 'prime': {
      const operand = lower(e.operand);
      context.site = e.span;
      warnOfPrimeAsTranspose(context, e, operand);
      return mapElements(operand, (z) => algebra.linear(z, (part) => context.derivatives.rate(part, e.span)));
    }
  }
}

function applyOperator(
  { algebra, graph, branches }: Context,
  operator: Arithmetic,
  left: Value,
  right: Value,
): Value {
  if (operator === '@') return matrixProduct(algebra, left, right);
  return zipElements(left, right, (a, b) => {
    if (operator === '/' && b === graph.zero && branches === 0 && algebra.re(a).op !== 'const')
      throw new LanguageError('This divides by zero');
    return algebra[ELEMENTWISE_OPERATORS[operator]](a, b);
  });
}

/** What a statement needs of one of its expressions. */
export interface Need {
  /** The subject of messages, such as "A bound". */
  what: string;
  kind?: Kind;
  /** The value is broadcast to this. */
  shape?: Shape;
  mayBeInfinite?: boolean;
  /** What it must be measured in: a time, a plain number, or the dimensions of what the label names. */
  unit?: 'time' | 'none' | { label: string; measure: Measure };
}

export function lowerAs(context: Context, scope: Scope, e: Expression, need: Need): Tensor {
  return located(e.span, () => requireReal(lowerValueAs(context, scope, e, need), need.what));
}

/** As `lowerAs`, but the value may be complex. */
export function lowerValueAs(context: Context, scope: Scope, e: Expression, need: Need): Value {
  return located(e.span, () => {
    const { what, kind, shape } = need;
    const written = lowerValue(context, scope, e);
    const value = shape ? fitShape(written, shape, what) : written;
    const parts = partsOf(value);
    context.graph.charge(parts.length);
    if (kind) checkKind(context.facts, parts, kind, what);
    checkUnit(context, e, need);
    const infinite = parts.find((x) => !Number.isFinite(context.defaultValue(x) ?? 0));
    if (infinite && !need.mayBeInfinite) {
      throw new LanguageError(
        `${what} must be finite, but this is infinite${atDefaults(context, [infinite])}`,
      );
    }
    return value;
  });
}

function checkUnit(context: Context, e: Expression, { what, unit }: Need): void {
  const { units, measures } = context;
  const found = measures.of(e);
  if (unit === 'time') units.requireTime(found.dimensions, e);
  else if (unit === 'none') units.requirePlain(found.dimensions, e, what[0].toLowerCase() + what.slice(1));
  else if (unit) {
    const { label, measure } = unit;
    const { elements } = found.dimensions;
    const own = elements.length === 1 ? { ...found, dimensions: scalar(elements[0]) } : found;
    warnOfBareAngle(context, e, measure.style);
    units.match(measure, own, e.span, [{ label }, { e }]);
  }
}

function fitShape(value: Value, shape: Shape, what: string): Value {
  if (canBroadcast(value.shape, shape)) return broadcastTo(value, shape);
  if (value.elements.length === 1) return broadcastTo(scalar(value.elements[0]), shape);
  const mayBeProduct = shape.length === 1 && value.shape.length === 2 && value.shape[0] === shape[0];
  const hint = mayBeProduct ? '; `*` works element by element, and the matrix product is `@`' : '';
  throw new LanguageError(
    `${what} must be ${describeShape(shape)}, but this is ${describeShape(value.shape)}${hint}`,
  );
}

export function lowerInteger(context: Context, scope: Scope, e: Expression, what: string): number {
  return located(
    e.span,
    () => context.integers(lowerAs(context, scope, e, { what, shape: [], unit: 'none' }), what)[0],
  );
}
