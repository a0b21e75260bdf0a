import { NO_BOUND, type Parameter, type Unknown } from '../../model/model';
import type { Expr } from '../../symbolic/expr';
import { ALREADY_REPORTED, LanguageError } from '../errors';
import { closest } from '../suggest';
import type { Bounds, Expression, Name, StatementOf } from '../syntax/ast';
import { checkShape, generate, sizeOf, unravel, type Shape, type Tensor } from '../tensor';
import type { Context, Declared } from './context';
import { atDefaults, lowerAs, lowerInteger, type Need } from './expressions';
import { BOUND, CONST_VALUE, FIXED, GUESS } from './kinds';
import { unknownName } from './names';
import type { Meaning, Scope } from './scope';

function componentLabel(name: string, shape: Shape, index: number): string {
  return shape.length === 0 ? name : `${name}[${unravel(index, shape).join(', ')}]`;
}

export function defineValue(
  context: Context,
  scope: Scope,
  statement: StatementOf<'const' | 'let'>,
): Meaning {
  const kind = statement.kind === 'const' ? CONST_VALUE : undefined;
  const value = lowerAs(context, scope, statement.value, { what: 'A `const`', kind, mayBeInfinite: true });
  // Inside a loop a name has a value for each pass, so results do not report it.
  if (statement.kind === 'let' && !scope.parent) {
    const { shape, elements } = value;
    const { target, span } = statement;
    context.draft.quantities.push({
      name: target.name,
      kind: 'let',
      shape: [...shape],
      elements: [...elements],
      span,
    });
  }
  return { kind: 'value', value };
}

function checkOutsideLoop(scope: Scope, keyword: string): void {
  if (scope.parent)
    throw new LanguageError(`A \`${keyword}\` cannot be declared in a loop; declare an array before it`);
}

function lowerBounds(context: Context, scope: Scope, bounds: Bounds, name: string, need: Need): Tensor[] {
  const ends = [bounds.lower, bounds.upper].map((e) =>
    lowerAs(context, scope, e, { ...need, mayBeInfinite: true }),
  );
  ends[0].elements.forEach((lower, i) => {
    const pair = [lower, ends[1].elements[i]];
    const [low, high] = pair.map((e) => context.defaultValue(e)!);
    if (low <= high && low < NO_BOUND && high > -NO_BOUND) return;
    const fault = low > high ? 'has its lower end above its upper' : 'leaves no finite value';
    throw new LanguageError(
      `The range of \`${componentLabel(name, need.shape!, i)}\`, [${low}, ${high}], ${fault}${atDefaults(context, pair)}`,
      bounds.span,
    );
  });
  return ends;
}

export function defineParameter(context: Context, scope: Scope, statement: StatementOf<'param'>): Meaning {
  checkOutsideLoop(scope, 'param');
  const { target, span, valueSpan, range } = statement;
  const { name } = target;
  const numbers = ({ elements }: Tensor): number[] => elements.map((e) => context.defaultValue(e)!);
  const written = lowerAs(context, scope, statement.value, { what: "A parameter's default", kind: FIXED });
  const { shape } = written;
  const value = numbers(written);
  if (value.length === 0) throw new LanguageError('A parameter cannot be an empty array', valueSpan);
  const symbols = generate(shape, (i) =>
    context.symbol(componentLabel(name, shape, i), 'parameter', value[i]),
  );
  context.facts.stamp(symbols.elements, target.span);
  const parameter: Parameter = {
    name,
    shape: [...shape],
    symbols: [...symbols.elements],
    value,
    span,
    valueSpan,
  };
  context.draft.parameters.push(parameter);

  if (range) {
    context.attempt(range.span, () => {
      const need = { what: `The range of \`${name}\``, kind: FIXED, shape };
      const [lower, upper] = lowerBounds(context, scope, range, name, need).map(numbers);
      parameter.range = { lower, upper };
      if (value.some((x, i) => x < lower[i] || x > upper[i])) {
        context.report.warn(`The default of \`${name}\` is outside its range`, valueSpan);
      }
    });
  }
  return { kind: 'value', value: symbols };
}

export function defineUnknown(context: Context, scope: Scope, statement: StatementOf<'unknown'>): Meaning {
  const { role, target, span, bounds, guess, scale } = statement;
  const { name } = target;
  const { graph, draft } = context;
  checkOutsideLoop(scope, role);
  const shape = statement.shape.map((e) => {
    const length = lowerInteger(context, scope, e, 'A size');
    if (length < 1) throw new LanguageError(`A size must be at least 1, but this is ${length}`, e.span);
    return length;
  });
  checkShape(shape);
  context.countUnknowns(sizeOf(shape));
  const value = generate(shape, (i) => context.symbol(componentLabel(name, shape, i), role));
  context.facts.stamp(value.elements, target.span);

  const components = value.elements.map((symbol): Unknown => {
    const unknown = {
      name,
      label: symbol.name!,
      symbol,
      lower: graph.constant(-Infinity),
      upper: graph.constant(Infinity),
      span,
    };
    if (role === 'control') draft.controls.push(Object.assign(unknown, { hold: statement.hold ?? 'linear' }));
    else (role === 'state' ? draft.states : draft.variables).push(unknown);
    return unknown;
  });
  const declared: Declared = { role, shape, components, span };
  context.declared.set(name, declared);
  draft.quantities.push({ name, kind: role, shape, elements: [...value.elements], span });

  if (bounds) {
    context.attempt(bounds.span, () => {
      const need = { what: `A bound on \`${name}\``, kind: BOUND, shape };
      const [lower, upper] = lowerBounds(context, scope, bounds, name, need);
      assign(declared, 'lower', lower.elements);
      assign(declared, 'upper', upper.elements);
    });
  }
  if (guess) context.attempt(guess.span, () => setGuess(context, scope, name, declared, guess));
  if (scale) context.attempt(scale.span, () => setScale(context, scope, name, declared, scale));
  return { kind: 'value', value };
}

function assign(
  declared: Declared,
  field: 'lower' | 'upper' | 'guess' | 'scale',
  elements: readonly Expr[],
): void {
  declared.components.forEach((component, i) => (component[field] = elements[i]));
}

function setGuess(context: Context, scope: Scope, name: string, declared: Declared, e: Expression): void {
  const { role, shape } = declared;
  const need = {
    what: `The guess for the ${role} \`${name}\``,
    kind: role === 'variable' ? FIXED : GUESS,
    shape,
  };
  assign(declared, 'guess', lowerAs(context, scope, e, need).elements);
}

function setScale(context: Context, scope: Scope, name: string, declared: Declared, e: Expression): void {
  const what = `The scale of \`${name}\``;
  const { elements } = lowerAs(context, scope, e, { what, kind: FIXED, shape: declared.shape });
  if (elements.some((x) => context.defaultValue(x)! <= 0)) throw new LanguageError(`${what} must be above 0`);
  assign(declared, 'scale', elements);
}

export function findUnknown(context: Context, scope: Scope, target: Name, noun: string): Declared {
  const binding = scope.find(target.name);
  if (binding?.kind === 'failed') throw ALREADY_REPORTED;
  if (!binding) throw unknownName(context, target, noun, [context.declared.keys()]);
  const declared = context.declared.get(target.name);
  if (!declared) throw new LanguageError(`\`${target.name}\` is not a ${noun}`, target.span);
  return declared;
}

/** A later guess replaces an earlier one. */
export function lowerGuess(context: Context, scope: Scope, { target, value }: StatementOf<'guess'>): void {
  setGuess(
    context,
    scope,
    target.name,
    findUnknown(context, scope, target, 'state, control or variable'),
    value,
  );
}

export function dynamicsOf(name: string): string {
  return `\`${name}'\``;
}

export function lowerDynamics(
  context: Context,
  scope: Scope,
  { target, value, span }: StatementOf<'dynamics'>,
): void {
  const { name } = target;
  context.claim(dynamicsOf(name), span);
  // A misspelt state would otherwise be reported again, as having no dynamics.
  const meant = scope.find(name) ? undefined : closest(name, context.declared.keys());
  if (meant) context.excused.add(meant);

  const state = findUnknown(context, scope, target, 'state');
  if (state.role !== 'state') {
    throw new LanguageError(`Only a state has dynamics, and \`${name}\` is a ${state.role}`, target.span);
  }
  const rates = lowerAs(context, scope, value, { what: dynamicsOf(name), shape: state.shape });
  state.dynamics = context.sampler.asInstant(rates.elements).map((rate) => ({ rate, span }));
}
