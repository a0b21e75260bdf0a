import { NO_BOUND, type Parameter, type Quantity, type Unknown } from '../../model/model';
import type { Expr } from '../../symbolic/expr';
import { isReal, partsOf, type Scalar, type Value } from '../complex';
import { ALREADY_REPORTED, LanguageError } from '../errors';
import type { Bounds, Expression, Name, Sequence, StatementOf } from '../syntax/ast';
import { checkShape, generate, unravel, type Shape, type Tensor } from '../tensor';
import { makeAlgebraic } from './algebraic';
import type { Context, Declared } from './context';
import { checkContinuous } from './discrete';
import { atDefaults, lowerAs, lowerInteger, lowerValueAs, type Need } from './expressions';
import { BOUND, CONST_VALUE, FIXED, GUESS } from './kinds';
import { unknownName } from './names';
import { listNodes } from './placement';
import type { Meaning, Scope } from './scope';

export function componentLabel(name: string, shape: Shape, index: number): string {
  return shape.length === 0 ? name : `${name}[${unravel(index, shape).join(', ')}]`;
}

/** Has results report a value. A complex one gets a last axis of 2. */
export function addQuantity(
  context: Context,
  about: Pick<Quantity, 'name' | 'kind' | 'span'>,
  value: Value,
): void {
  const { shape, elements } = isReal(value) ? value : context.algebra.pairs(value);
  context.draft.quantities.push({ ...about, shape: [...shape], elements: [...elements] });
}

export function defineValue(
  context: Context,
  scope: Scope,
  statement: StatementOf<'const' | 'let'>,
): Meaning {
  const kind = statement.kind === 'const' ? CONST_VALUE : undefined;
  const value = lowerValueAs(context, scope, statement.value, {
    what: 'A `const`',
    kind,
    mayBeInfinite: true,
  });
  // A name inside a block has no one value for the whole trajectory, so results do not report it.
  if (statement.kind === 'let' && !scope.parent) {
    addQuantity(context, { name: statement.target.name, kind: 'let', span: statement.span }, value);
  }
  return { kind: 'value', value };
}

export function checkOutsideBlocks(scope: Scope, keyword: string): void {
  if (!scope.parent || (!scope.pass && ['param', 'variable'].includes(keyword))) return;
  const advice = scope.pass
    ? 'loop; declare an array before it'
    : 'phase; all phases share it, so declare it before them';
  throw new LanguageError(`\`${keyword}\` cannot stand in a ${advice}`);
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
  checkOutsideBlocks(scope, 'param');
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
  const { role, target, span, bounds, guess, scale, impulse } = statement;
  const { name } = target;
  const { draft } = context;
  const { isComplex = false, isAlgebraic = false } = statement;
  checkOutsideBlocks(scope, isAlgebraic ? 'algebraic' : role);
  if (isAlgebraic) checkContinuous(context, 'An algebraic unknown');
  if (statement.hold === 'linear') checkContinuous(context, '`hold linear`');
  if (impulse) checkContinuous(context, 'An impulse');
  const shape = statement.shape.map((e) => {
    const length = lowerInteger(context, scope, e, 'A size');
    if (length < 1) throw new LanguageError(`A size must be at least 1, but this is ${length}`, e.span);
    return length;
  });
  checkShape(shape);
  const hold = statement.hold ?? (context.outline.firstStep || impulse ? 'constant' : 'linear');
  const components: Unknown[] = [];
  const component = (label: string): Expr => {
    const unknown = context.unknown(name, label, role, span);
    components.push(unknown);
    if (role === 'control') draft.controls.push(Object.assign(unknown, { hold }));
    else (role === 'state' ? draft.states : draft.variables).push(unknown);
    return isAlgebraic ? makeAlgebraic(context, unknown) : unknown.symbol;
  };
  const value = generate(shape, (i): Scalar => {
    const label = componentLabel(name, shape, i);
    return isComplex
      ? { re: component(`real(${label})`), im: component(`imag(${label})`) }
      : component(label);
  });
  context.facts.stamp(partsOf(value), target.span);
  const declared: Declared = { role, shape, isComplex, isAlgebraic, components, span };
  context.declared.set(name, declared);
  addQuantity(context, { name, kind: role, span }, value);

  if (impulse) context.attempt(impulse.span, () => setImpulse(context, scope, declared, impulse));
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

/** A real number for each element. It serves for both parts of a complex one. */
function assign(
  { components, isComplex }: Declared,
  field: 'lower' | 'upper' | 'scale',
  elements: readonly Expr[],
): void {
  components.forEach((component, i) => (component[field] = elements[isComplex ? i >> 1 : i]));
}

/** A value for the unknown as a whole, as one real expression for each of its components. */
export function lowerComponents(
  context: Context,
  scope: Scope,
  e: Expression,
  { shape, isComplex }: Declared,
  need: Need,
): readonly Expr[] {
  const value = lowerValueAs(context, scope, e, { ...need, shape });
  if (isComplex) return context.algebra.pairs(value).elements;
  if (isReal(value)) return value.elements;
  throw new LanguageError(
    `${need.what} must be real, but this is complex; add \`complex\` to the declaration, or take real(…)`,
    e.span,
  );
}

function setGuess(context: Context, scope: Scope, name: string, declared: Declared, e: Expression): void {
  const { role, components } = declared;
  const { current, outside } = context.timeline;
  const need = { what: `The guess for the ${role} \`${name}\``, kind: role === 'variable' ? FIXED : GUESS };
  const { guesses } = role === 'variable' ? outside : current;
  lowerComponents(context, scope, e, declared, need).forEach((expr, i) =>
    guesses.set(components[i].symbol, { expr, span: e.span }),
  );
}

function setImpulse(context: Context, scope: Scope, { components }: Declared, at: Sequence): void {
  const { phases } = context.timeline;
  const nodes = phases.map((phase) =>
    listNodes(context, scope, at, phase).map((node) => (node + phase.nodeCount) % phase.nodeCount),
  );
  for (const { symbol } of components) context.impulses.set(symbol, nodes);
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
