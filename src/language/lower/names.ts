import { BUILTIN_BY_NAME, BUILTIN_VALUES, UNAVAILABLE_BUILTINS, type Builtin } from '../builtins';
import { ALREADY_REPORTED, LanguageError, notAvailable } from '../errors';
import { didYouMean } from '../suggest';
import type { Name } from '../syntax/ast';
import { scalar, type Tensor } from '../tensor';
import type { Context } from './context';
import type { Meaning, Scope } from './scope';

type BuiltinValue = (typeof BUILTIN_VALUES)[number];

/** What other languages call ours. */
const OTHER_SPELLINGS = new Map(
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
    deg: '1 deg',
  }),
);

export function isBuiltinValue(name: string): name is BuiltinValue {
  return (BUILTIN_VALUES as readonly string[]).includes(name);
}

function builtinValue(context: Context, name: BuiltinValue): Tensor {
  if (name === 't') return scalar(context.time);
  if (name === 'tau') return scalar(context.tau);
  return scalar(
    context.graph.constant(name === 'N' ? context.nodeCount : name === 'pi' ? Math.PI : Infinity),
  );
}

export function resolveValue(context: Context, scope: Scope, target: Name): Tensor {
  const { name, span } = target;
  const binding = scope.find(name);
  if (binding?.kind === 'value') return binding.value;
  if (binding?.kind === 'failed') throw ALREADY_REPORTED;
  if (binding) throw new LanguageError(`\`${name}\` is a function, so it needs arguments: ${name}(…)`, span);
  if (isBuiltinValue(name)) return builtinValue(context, name);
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
  const builtin = BUILTIN_BY_NAME.get(name);
  if (builtin) return builtin;
  if (binding || isBuiltinValue(name)) {
    throw new LanguageError(
      `\`${name}\` is not a function; write \`${name} * (…)\` to multiply, or \`${name}[…]\` to index`,
      span,
    );
  }
  throw unknownName(context, target, 'function', [scope.names('function'), BUILTIN_BY_NAME.keys()]);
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
    const isOutOfScope = declaration.inLoop && line <= span.line;
    const message = isOutOfScope
      ? `\`${name}\` exists only inside its loop, on line ${line}`
      : `\`${name}\` is used before it is declared, on line ${line}`;
    return new LanguageError(message, span);
  }
  if (UNAVAILABLE_BUILTINS.has(name)) return notAvailable(`\`${name}\``, span);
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
