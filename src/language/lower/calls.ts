import type { Builtin, Nested } from '../builtins/builtin';
import { BUILTIN_BY_NAME } from '../builtins';
import { requireReal, type Scalar, type Value } from '../complex';
import { LanguageError, located, plural } from '../errors';
import { offerChoices } from '../suggest';
import type { Expression, ExpressionOf, StatementOf } from '../syntax/ast';
import { describeShape, scalar, type Tensor } from '../tensor';
import { warnOfDegreesAsRadians } from '../traps/angles';
import { warnOfShadowedCall } from '../traps/notation';
import type { Context } from './context';
import { checkNames, isBuiltinValue, resolveFunction } from './names';
import { lowerRobotCall, robotIn } from './robots';
import { Scope, type Meaning } from './scope';

type CallExpression = ExpressionOf<'call'>;

export function lowerCall(context: Context, scope: Scope, call: CallExpression): Value {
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

function applyBuiltin(context: Context, scope: Scope, call: CallExpression, builtin: Builtin): Value {
  const { signature, parameters, words } = builtin;
  checkArity(signature, call.args.length, builtin.fewest, builtin.most);
  warnOfShadowedCall(context, scope, call);
  warnOfDegreesAsRadians(context, call);
  if ('robotSlots' in builtin) return lowerRobotCall(context, scope, call, builtin);
  const subject = (i: number): string => `In ${signature}, \`${(parameters[i] ?? parameters.at(-1)).name}\``;
  const lower = (e: Expression): Value => {
    const value = context.lower(scope, e);
    context.graph.charge(value.elements.length);
    return value;
  };
  if ('lowerNested' in builtin) {
    const nest = (e: Expression): Nested<Scalar> => (e.kind === 'list' ? e.items.map(nest) : lower(e));
    return builtin.lowerNested(call.args.map(nest));
  }
  if ('lowerText' in builtin) {
    const texts = call.args.map((e, i) => {
      if (e.kind === 'string') return e.value;
      throw new LanguageError(`${subject(i)} must be text in double quotes`, e.span);
    });
    context.site = call.span;
    return builtin.lowerText(texts, context);
  }

  if ('lowerNamed' in builtin) {
    const [names, args]: [string[], Tensor[]] = [[], []];
    call.args.forEach((e, i) => {
      const choices = builtin.names[parameters[i].name];
      if (choices) names.push(readName(e, choices, subject(i)));
      else args.push(located(e.span, () => requireReal(lower(e), subject(i))));
    });
    context.site = call.span;
    return builtin.lowerNamed(names, args, context);
  }

  const written = [...call.args];
  const word =
    words &&
    (written.length === builtin.most
      ? readWord(written.pop()!, words, `\`${parameters.at(-1)!.name}\``)
      : words[0]);
  const args = written.map((e, i) => {
    const value = lower(e);
    const rule = builtin.shapes?.[i];
    if (!rule || rule.allows(value.shape)) return value;
    throw new LanguageError(
      `${subject(i)} must be ${rule.wanted}, but this is ${describeShape(value.shape)}`,
      e.span,
    );
  });
  for (const { fallback } of parameters.slice(args.length)) {
    if (fallback !== undefined) args.push(scalar(context.graph.constant(fallback)));
  }
  context.site = call.span;
  if ('lowerComplex' in builtin) return builtin.lowerComplex(args, context);
  const reals = args.map((arg, i) => located((written[i] ?? call).span, () => requireReal(arg, subject(i))));
  return builtin.lower(reals, context, word);
}

/** In quotes, and in either case. */
function readName(e: Expression, choices: readonly string[], subject: string): string {
  if (e.kind !== 'string')
    throw new LanguageError(
      `${subject} must be a name in double quotes, such as "${e.kind === 'name' && choices.includes(e.name) ? e.name : choices[0]}"`,
      e.span,
    );
  const name = e.value.toLowerCase();
  if (choices.includes(name)) return name;
  throw new LanguageError(`${subject} cannot be "${e.value}"${offerChoices(name, choices)}`, e.span);
}

/** One of a few words, with or without quotes. */
export function readWord(e: Expression, words: readonly string[], what: string): string {
  const word = e.kind === 'name' ? e.name : e.kind === 'string' ? e.value : '';
  if (words.includes(word)) return word;
  throw new LanguageError(`This is not a value of ${what}${offerChoices(word, words)}`, e.span);
}

function expand(
  context: Context,
  scope: Scope,
  call: CallExpression,
  callee: Meaning & { kind: 'function' },
): Value {
  const { target, parameters, body } = callee.definition;
  if (call.args.length !== parameters.length) {
    const signature = `${target.name}(${parameters.map(({ name }) => name).join(', ')})`;
    checkArity(signature, call.args.length, parameters.length, parameters.length);
  }
  const inner = new Scope(callee.captured);
  call.args.forEach((e, i) => {
    const robot = robotIn(context, scope, e);
    inner.bind(
      parameters[i],
      robot ? { kind: 'robot', robot } : { kind: 'value', value: context.lower(scope, e) },
    );
  });
  try {
    return context.lower(inner, body);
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
  checkNames(context, scope, definition.body, (used, isCall) => {
    if (own.find(used.name)) return true;
    const binding =
      scope.find(used.name) ?? (isBuiltinValue(used.name) ? undefined : scope.inherited(used.name));
    if (binding) captured.bind(used, binding);
    else if (isCall && used.name === definition.target.name && !BUILTIN_BY_NAME.has(used.name)) {
      throw new LanguageError(`\`${used.name}\` calls itself, and a function cannot be recursive`, used.span);
    }
    return false;
  });
  return { kind: 'function', definition, captured };
}
