import type { Builtin, Nested } from '../builtins/builtin';
import { BUILTIN_BY_NAME } from '../builtins';
import { LanguageError, plural } from '../errors';
import { childrenOf, type Expression, type ExpressionOf, type StatementOf } from '../syntax/ast';
import { describeShape, scalar, type Tensor } from '../tensor';
import type { Context } from './context';
import { lowerExpression } from './expressions';
import { resolveFunction, resolveValue } from './names';
import { Scope, type Meaning } from './scope';

type CallExpression = ExpressionOf<'call'>;

export function lowerCall(context: Context, scope: Scope, call: CallExpression): Tensor {
  const callee = resolveFunction(context, scope, call.callee);
  return 'kind' in callee ? expand(context, scope, call, callee) : applyBuiltin(context, scope, call, callee);
}

export function checkArity(signature: string, given: number, fewest: number, most: number): void {
  if (given >= fewest && given <= most) return;
  const wanted =
    most === Infinity
      ? `at least ${plural(fewest, 'argument')}`
      : `${fewest < most ? `${fewest} or ` : ''}${plural(most, 'argument')}`;
  throw new LanguageError(`${signature} takes ${wanted}, but is given ${given}`);
}

function applyBuiltin(context: Context, scope: Scope, call: CallExpression, builtin: Builtin): Tensor {
  checkArity(builtin.signature, call.args.length, builtin.fewest, builtin.most);
  const lower = (e: Expression): Tensor => {
    const value = lowerExpression(context, scope, e);
    context.graph.charge(value.elements.length);
    return value;
  };
  if ('lowerNested' in builtin) {
    const nest = (e: Expression): Nested => (e.kind === 'list' ? e.items.map(nest) : lower(e));
    return builtin.lowerNested(call.args.map(nest));
  }

  const args = call.args.map((e, i) => {
    const value = lower(e);
    const rule = builtin.shapes?.[i];
    if (!rule || rule.allows(value.shape)) return value;
    throw new LanguageError(
      `In ${builtin.signature}, \`${builtin.parameters[i].name}\` must be ${rule.wanted}, but this is ${describeShape(value.shape)}`,
      e.span,
    );
  });
  for (const { fallback } of builtin.parameters.slice(args.length)) {
    if (fallback !== undefined) args.push(scalar(context.graph.constant(fallback)));
  }
  context.site = call.span;
  return builtin.lower(args, context);
}

function expand(
  context: Context,
  scope: Scope,
  call: CallExpression,
  callee: Meaning & { kind: 'function' },
): Tensor {
  const { target, parameters, body } = callee.definition;
  if (call.args.length !== parameters.length) {
    const signature = `${target.name}(${parameters.map(({ name }) => name).join(', ')})`;
    checkArity(signature, call.args.length, parameters.length, parameters.length);
  }
  const inner = new Scope(callee.captured);
  call.args.forEach((e, i) =>
    inner.bind(parameters[i], { kind: 'value', value: lowerExpression(context, scope, e) }),
  );
  try {
    return lowerExpression(context, inner, body);
  } catch (error) {
    // The body's names were checked at its definition, so what fails now is due to these arguments.
    if (error instanceof LanguageError) {
      if (error.cause === undefined)
        error.message += ` (inside \`${target.name}\`, on line ${error.span!.line})`;
      error.cause = target;
      error.span = call.span;
    }
    throw error;
  }
}

/** Checks the names in a function's body, and keeps what they mean now, whatever is declared later. */
export function defineFunction(context: Context, scope: Scope, definition: StatementOf<'fn'>): Meaning {
  const own = new Scope();
  for (const parameter of definition.parameters) own.declare(parameter, () => ({ kind: 'failed' }));
  const captured = new Scope();
  const visit = (e: Expression): void => {
    context.graph.charge(1);
    const used = e.kind === 'name' ? e : e.kind === 'call' ? e.callee : undefined;
    if (used && !own.find(used.name)) {
      const binding = scope.find(used.name);
      if (e.kind === 'name') resolveValue(context, scope, used);
      else if (used.name !== definition.target.name || binding || BUILTIN_BY_NAME.has(used.name)) {
        resolveFunction(context, scope, used);
      } else
        throw new LanguageError(
          `\`${used.name}\` calls itself, and a function cannot be recursive`,
          used.span,
        );
      if (binding) captured.bind(used, binding);
    }
    childrenOf(e).forEach(visit);
  };
  visit(definition.body);
  return { kind: 'function', definition, captured };
}
