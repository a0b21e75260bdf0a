import type { Span } from '../../model/diagnostic';
import type { Expr } from '../../symbolic/expr';
import { matrixProduct } from '../builtins/linear-algebra';
import { LanguageError, located, notAvailable } from '../errors';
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
import { lowerCall } from './calls';
import type { Context } from './context';
import { checkKind, type Kind } from './kinds';
import { resolveValue } from './names';
import type { Scope } from './scope';
import { lowerSubscripts } from './subscripts';

const ELEMENTWISE_OPERATORS = { '+': 'add', '-': 'sub', '*': 'mul', '/': 'div', '^': 'pow' } as const;

export function lowerExpression(context: Context, scope: Scope, e: Expression): Tensor {
  return located(e.span, () => {
    checkLimit('expansion', ++context.depth);
    context.graph.charge(2);
    const value = lowerNode(context, scope, e);
    context.depth--;
    // A name makes nothing new, and a chain has recorded each of its steps.
    return e.kind === 'name' || e.kind === 'arithmetic' ? value : record(context, value, e.span);
  });
}

/** Notes where the new nodes were written, and refuses those known to be NaN. */
function record(context: Context, value: Tensor, span: Span): Tensor {
  context.graph.charge(value.elements.length);
  context.facts.stamp(value.elements, span);
  const bad = value.elements.find((e) => Number.isNaN(context.defaultValue(e)));
  if (bad) throw new LanguageError(`This is not a number (NaN)${atDefaults(context, [bad])}`);
  return value;
}

/** The end of a message about fixed expressions' values. */
export function atDefaults(context: Context, elements: readonly Expr[]): string {
  return context.facts.uses(elements) ? " at the parameters' default values" : '';
}

function lowerNode(context: Context, scope: Scope, e: Expression): Tensor {
  const { graph } = context;
  const lower = (child: Expression): Tensor => lowerExpression(context, scope, child);
  switch (e.kind) {
    case 'number':
      return scalar(graph.constant(e.value));
    case 'name': {
      const value = resolveValue(context, scope, e);
      if (value.shape.length === 0) context.facts.stamp(value.elements, e.span);
      return value;
    }
    case 'list':
      return stack(e.items.map(lower));
    case 'negate':
      return mapElements(lower(e.operand), (x) => graph.neg(x));
    case 'degrees':
      // Dividing first makes 90 deg and 180 deg exactly pi / 2 and pi.
      return mapElements(lower(e.operand), (x) =>
        graph.mul(graph.div(x, graph.constant(180)), graph.constant(Math.PI)),
      );
    case 'arithmetic':
      return e.links.reduce((left, { operator, operand, span }) => {
        const right = lower(operand);
        return located(span, () => record(context, applyOperator(context, operator, left, right), span));
      }, lower(e.first));
    case 'subscript':
      return lowerSubscripts(context, scope, e);
    case 'call':
      return lowerCall(context, scope, e);
    case 'string':
      throw new LanguageError('Quoted text has no value here');
    case 'comparison':
      throw new LanguageError(
        'A comparison has no value; it can stand only as a constraint, as in `always: x <= 1`',
      );
    case 'logic':
      throw notAvailable(`\`${e.links[0].operator}\``);
    case 'not':
    case 'if':
      throw notAvailable(`\`${e.kind}\``);
    case 'imaginary':
      throw notAvailable('An imaginary number');
    case 'prime':
      throw notAvailable("A rate such as `x'` inside an expression");
  }
}

function applyOperator(context: Context, operator: Arithmetic, left: Tensor, right: Tensor): Tensor {
  const { graph } = context;
  if (operator === '@') return matrixProduct(graph, left, right);
  return zipElements(left, right, (a, b) => {
    if (operator === '/' && b === graph.zero && a.op !== 'const')
      throw new LanguageError('This divides by zero');
    return graph.binary(ELEMENTWISE_OPERATORS[operator], a, b);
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
}

export function lowerAs(context: Context, scope: Scope, e: Expression, need: Need): Tensor {
  return located(e.span, () => {
    const { what, kind, shape } = need;
    const written = lowerExpression(context, scope, e);
    const value = shape ? fitShape(written, shape, what) : written;
    context.graph.charge(value.elements.length);
    if (kind) checkKind(context.facts, value.elements, kind, what);
    const infinite = value.elements.find((x) => !Number.isFinite(context.defaultValue(x) ?? 0));
    if (infinite && !need.mayBeInfinite) {
      throw new LanguageError(
        `${what} must be finite, but this is infinite${atDefaults(context, [infinite])}`,
      );
    }
    return value;
  });
}

function fitShape(value: Tensor, shape: Shape, what: string): Tensor {
  if (canBroadcast(value.shape, shape)) return broadcastTo(value, shape);
  if (value.elements.length === 1) return broadcastTo(scalar(value.elements[0]), shape);
  throw new LanguageError(
    `${what} must be ${describeShape(shape)}, but this is ${describeShape(value.shape)}`,
  );
}

export function lowerInteger(context: Context, scope: Scope, e: Expression, what: string): number {
  return located(e.span, () => context.integers(lowerAs(context, scope, e, { what, shape: [] }), what)[0]);
}
