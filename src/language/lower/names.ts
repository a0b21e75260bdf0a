import { BUILTIN_BY_NAME, BUILTIN_VALUES, type Builtin, type BuiltinValue } from '../builtins';
import type { Value } from '../complex';
import { ALREADY_REPORTED, LanguageError } from '../errors';
import { didYouMean } from '../suggest';
import { childrenOf, type Expression, type Name } from '../syntax/ast';
import { matrix, scalar } from '../tensor';
import type { Context } from './context';
import type { Meaning, Scope } from './scope';

/** What other languages call ours. */
export const OTHER_SPELLINGS = new Map(
  Object.entries({
    arcsin: 'asin',
    arccos: 'acos',
    arctan: 'atan',
    arctan2: 'atan2',
    ln: 'log',
    clip: 'clamp',
    relu: 'pos',
    maximum: 'max',
    minimum: 'min',
    concatenate: 'concat',
    identity: 'eye',
    π: 'pi',
    τ: 'tau',
    e: 'exp(1)',
    i: '1i',
    im: '1i',
    deg: '1 deg',
    adjoint: 'dagger',
    conjugate: 'conj',
    ptrace: 'partial_trace',
    vertcat: 'concat',
    horzcat: 'hstack',
    sumsqr: 'sumsq',
    sum_squares: 'sumsq',
    norm_2: 'norm',
    fabs: 'abs',
    absolute: 'abs',
    fmax: 'max',
    fmin: 'min',
    sgn: 'sign',
    saturate: 'clamp',
    Inf: 'inf',
    infinity: 'inf',
    Pi: 'pi',
    PI: 'pi',
  }),
);

export function isBuiltinValue(name: string): name is BuiltinValue {
  return (BUILTIN_VALUES as readonly string[]).includes(name);
}

function builtinValue({ graph, algebra, time, tau, timeline }: Context, name: BuiltinValue): Value {
  const { zero, one } = graph;
  switch (name) {
    case 't':
      return scalar(time);
    case 'tau':
      return scalar(tau);
    case 'N':
      return scalar(graph.constant(timeline.nodeCount));
    case 'pi':
      return scalar(graph.constant(Math.PI));
    case 'inf':
      return scalar(graph.constant(Infinity));
    case 'pauli_x':
      return matrix([
        [zero, one],
        [one, zero],
      ]);
    case 'pauli_y':
      return matrix([
        [zero, algebra.timesI(graph.neg(one))],
        [algebra.timesI(one), zero],
      ]);
    case 'pauli_z':
      return matrix([
        [one, zero],
        [zero, graph.neg(one)],
      ]);
  }
}

export function resolveValue(context: Context, scope: Scope, target: Name): Value {
  const { name, span } = target;
  const binding = scope.find(name);
  if (binding?.kind === 'value') return binding.value;
  if (binding?.kind === 'failed') throw ALREADY_REPORTED;
  if (binding?.kind === 'robot')
    throw new LanguageError(
      `\`${name}\` is a robot, which has no value; give it to a function, as in joint_count(${name})`,
      span,
    );
  if (binding) throw new LanguageError(`\`${name}\` is a function, so it needs arguments: ${name}(…)`, span);
  if (isBuiltinValue(name)) return builtinValue(context, name);
  const inherited = scope.inherited(name);
  if (inherited?.kind === 'value') return inherited.value;
  throw unknownName(context, target, 'name', [scope.names('value'), BUILTIN_VALUES]);
}

/** A value never can be called, so one that shadows a built-in function leaves the function within reach. */
export function resolveFunction(
  context: Context,
  scope: Scope,
  target: Name,
): Builtin | (Meaning & { kind: 'function' }) {
  const { name, span } = target;
  const binding = scope.find(name);
  if (binding?.kind === 'function') return binding;
  if (binding?.kind === 'failed') throw ALREADY_REPORTED;
  const builtin = context.supplied.get(name) ?? BUILTIN_BY_NAME.get(name);
  if (builtin) return builtin;
  if (binding && ['state', 'control'].includes(context.declared.get(name)?.role ?? '')) {
    throw new LanguageError(
      `\`${name}\` is not a function; its value at a time is \`initial(${name})\`, \`final(${name})\` or \`at_time(${name}, T)\`, and a product needs its \`*\``,
      span,
    );
  }
  if (binding || isBuiltinValue(name)) {
    throw new LanguageError(
      `\`${name}\` is not a function; write \`${name} * (…)\` to multiply, or \`${name}[…]\` to index`,
      span,
    );
  }
  throw unknownName(context, target, 'function', [
    scope.names('function'),
    context.supplied.keys(),
    BUILTIN_BY_NAME.keys(),
  ]);
}

/**
 * Checks the names in an expression without working it out. `admit` sees each name first, and returns true to pass it.
 */
export function checkNames(
  context: Context,
  scope: Scope,
  e: Expression,
  admit?: (used: Name, isCall: boolean) => boolean,
): void {
  context.graph.charge(1);
  let children = childrenOf(e);
  if (e.kind === 'name' && !admit?.(e, false)) {
    const binding = scope.find(e.name);
    if (binding ? binding.kind !== 'robot' : !isBuiltinValue(e.name)) resolveValue(context, scope, e);
  }
  if (e.kind === 'call' && !admit?.(e.callee, true)) {
    const callee = resolveFunction(context, scope, e.callee);
    if (!('kind' in callee) && callee.words) children = children.slice(0, callee.most - 1);
  }
  for (const child of children) checkNames(context, scope, child, admit);
}

function* inTurn(lists: Iterable<string>[]): Generator<string> {
  for (const list of lists) yield* list;
}

export function unknownName(
  context: Context,
  { name, span }: Name,
  noun: string,
  candidates: Iterable<string>[],
): Error {
  if (context.outline.doubtful.has(name)) return ALREADY_REPORTED;
  const declaration = context.outline.declarations.get(name);
  if (declaration) {
    const { line } = declaration.span;
    const isOutOfScope = declaration.block && line <= span.line;
    const message = isOutOfScope
      ? `\`${name}\` exists only inside its ${declaration.block}, on line ${line}`
      : `\`${name}\` is used before it is declared, on line ${line}`;
    return new LanguageError(message, span);
  }
  if (name === 'one_of')
    return new LanguageError(
      '`one_of` has no value; it stands as a constraint, as in `always: one_of(u, [0, 1])`',
      span,
    );
  const builtin = BUILTIN_BY_NAME.get(name);
  if (builtin)
    return new LanguageError(
      `\`${name}\` is not declared; the built-in is a function, ${builtin.signature}`,
      span,
    );
  const ours = OTHER_SPELLINGS.get(name);
  const hint = ours ? `; did you mean \`${ours}\`?` : didYouMean(name, inTurn(candidates));
  return new LanguageError(`Unknown ${noun} \`${name}\`${hint}`, span);
}
