import { NO_BOUND, type Parameter, type Quantity, type Unknown } from '../../model/model';
import { tidied } from '../../model/units';
import type { Expr } from '../../symbolic/expr';
import { isReal, partsOf, type Scalar, type Value } from '../complex';
import { ALREADY_REPORTED, LanguageError } from '../errors';
import type { Bounds, Expression, Name, Sequence, StatementOf } from '../syntax/ast';
import { checkShape, generate, mapElements, scalar, unravel, type Shape, type Tensor } from '../tensor';
import { warnOfBareEnd } from '../traps/angles';
import { readAsPairs } from '../traps/bounds-in-pairs';
import { UNMEASURED, type Measure, type Style } from '../units/units';
import { makeAlgebraic } from './algebraic';
import type { Context, Declared } from './context';
import { checkContinuous } from './discrete';
import { atDefaults, lowerAs, lowerInteger, lowerValueAs, type Need } from './expressions';
import { BOUND, CONST_VALUE, CONTROL_GUESS, FIXED, GUESS } from './kinds';
import { declaredMeasure } from './measures';
import { unknownName } from './names';
import { listNodes } from './placement';
import { robotIn } from './robots';
import type { Meaning, Scope } from './scope';

export function componentLabel(name: string, shape: Shape, index: number): string {
  return shape.length === 0 ? name : `${name}[${unravel(index, shape).join(', ')}]`;
}

/** Has results report a value. A complex one gets a last axis of 2. */
export function addQuantity(
  context: Context,
  about: Pick<Quantity, 'name' | 'kind' | 'span'>,
  value: Value,
  declared?: Style,
): void {
  const { shape, elements } = isReal(value) ? value : context.algebra.pairs(value);
  const quantity: Quantity = { ...about, shape: [...shape], elements: [...elements] };
  context.draft.quantities.push(quantity);
  context.units.describe(quantity, context.units.of(value), declared);
}

export function defineValue(
  context: Context,
  scope: Scope,
  statement: StatementOf<'const' | 'let'>,
): Meaning {
  const kind = statement.kind === 'const' ? CONST_VALUE : undefined;
  const robot = robotIn(context, scope, statement.value, kind);
  if (robot) return { kind: 'robot', robot };
  const { name } = statement.target;
  const declared =
    statement.kind === 'let' && statement.unit ? declaredMeasure(context, [], statement.unit) : undefined;
  const written = lowerValueAs(context, scope, statement.value, {
    what: 'A `const`',
    kind,
    mayBeInfinite: true,
    unit: declared && like(name, declared),
  });
  if (declared) declared.isDate = context.units.of(written)?.isDate;
  const value = declared ? context.units.measured(written, declared) : undeclared(context, written);
  // A name inside a block has no one value for the whole trajectory, so results do not report it.
  if (statement.kind === 'let' && !scope.parent) {
    addQuantity(context, { name, kind: 'let', span: statement.span }, value, declared?.style);
  }
  return { kind: 'value', value };
}

function like(name: string, measure: Measure): Need['unit'] {
  return { label: `\`${name}\``, measure };
}

/** A name with no `unit` clause is reported in SI, whatever the unit of the names that it is made of. */
function undeclared({ units }: Context, value: Value): Value {
  const measure = units.of(value);
  if (!measure?.style?.isDeclared) return value;
  return units.measured(value, { ...measure, style: { ...measure.style, isDeclared: false } });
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
  warnOfBareEnd(context, bounds.lower, bounds.upper);
  const values = ends.map(({ elements }) => elements.map((e) => context.defaultValue(e)!));
  const pairs = readAsPairs(context, bounds, values, need.kind === BOUND);
  ends[0].elements.forEach((lower, i) => {
    const pair = [lower, ends[1].elements[i]];
    const [low, high] = values.map((end) => end[i]);
    if (low <= high && low < NO_BOUND && high > -NO_BOUND) return;
    const fault = low > high ? 'has its lower end above its upper' : 'leaves no finite value';
    throw new LanguageError(
      `The range of \`${componentLabel(name, need.shape!, i)}\`, [${low}, ${high}], ${fault}${atDefaults(context, pair)}${pairs ? `; ${pairs.advice}` : ''}`,
      bounds.span,
      pairs?.fixes.slice(0, 1),
    );
  });
  if (pairs && need.kind === BOUND) {
    const message = `This gives \`${name}[0]\` the range [${values[0][0]}, ${values[1][0]}]: ${pairs.advice}`;
    context.report.warn(message, bounds.span, { fixes: pairs.fixes });
  }
  return ends;
}

export function defineParameter(context: Context, scope: Scope, statement: StatementOf<'param'>): Meaning {
  checkOutsideBlocks(scope, 'param');
  const { target, span, valueSpan, range } = statement;
  const { name } = target;
  const { graph, units } = context;
  const declared = statement.unit && declaredMeasure(context, [], statement.unit);
  const factor = statement.unit?.factor ?? 1;
  const numbers = ({ elements }: Tensor): number[] =>
    elements.map((e) =>
      factor === 1 ? context.defaultValue(e)! : tidied(context.defaultValue(e)! / factor),
    );
  const written = lowerAs(context, scope, statement.value, {
    what: "A parameter's default",
    kind: FIXED,
    unit: declared && like(name, declared),
  });
  const own = units.of(undeclared(context, written)) ?? UNMEASURED;
  // A default of 0 fits any dimension, but the parameter has just one.
  const measure = declared ?? { ...own, dimensions: mapElements(own.dimensions, (d) => d ?? units.fresh()) };
  measure.isDate = context.measures.of(statement.value).isDate;
  const { shape } = written;
  const value = numbers(written);
  if (value.length === 0) throw new LanguageError('A parameter cannot be an empty array', valueSpan);
  const symbols = generate(shape, (i) =>
    context.symbol(componentLabel(name, shape, i), 'parameter', value[i]),
  );
  const inSI = mapElements(symbols, (symbol) => {
    const scaled = graph.mul(graph.constant(factor), symbol);
    if (factor !== 1) context.scaledParameters.set(scaled, { symbol, factor: graph.constant(factor) });
    return scaled;
  });
  context.facts.stamp(inSI.elements, target.span);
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
      const need = { what: `The range of \`${name}\``, kind: FIXED, shape, unit: like(name, measure) };
      const [lower, upper] = lowerBounds(context, scope, range, name, need).map(numbers);
      measure.style ??= styleOfBounds(context, range);
      parameter.range = { lower, upper };
      if (value.some((x, i) => x < lower[i] || x > upper[i])) {
        context.report.warn(`The default of \`${name}\` is outside its range`, valueSpan, { code: 'range' });
      }
    });
  }
  units.describe(parameter, measure, declared?.style);
  const { elements: dimensions } = measure.dimensions;
  if (dimensions.length > 1 && dimensions.some((d) => !units.common(d, dimensions[0]))) {
    parameter.parts = dimensions.map(() => ({}));
    parameter.parts.forEach((part, i) => units.describe(part, { dimensions: scalar(dimensions[i]) }));
  }
  return { kind: 'value', value: units.measured(inSI, measure) };
}

function styleOfBounds({ measures }: Context, { lower, upper }: Bounds): Style | undefined {
  const style = measures.sharedStyle([lower, upper]);
  return style && { ...style, isDeclared: false };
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
  const measure = declaredMeasure(context, shape, statement.unit);
  const declared: Declared = { role, shape, isComplex, isAlgebraic, components, measure, span };
  context.declared.set(name, declared);

  if (impulse) context.attempt(impulse.span, () => setImpulse(context, scope, declared, impulse));
  if (bounds) {
    context.attempt(bounds.span, () => {
      const need = { what: `A bound on \`${name}\``, kind: BOUND, shape, unit: like(name, measure) };
      const [lower, upper] = lowerBounds(context, scope, bounds, name, need);
      assign(declared, 'lower', lower.elements);
      assign(declared, 'upper', upper.elements);
      measure.style ??= styleOfBounds(context, bounds);
    });
  }
  if (guess) context.attempt(guess.span, () => setGuess(context, scope, name, declared, guess));
  if (scale) context.attempt(scale.span, () => setScale(context, scope, name, declared, scale));
  measure.isDate = [bounds?.lower, bounds?.upper, guess].some((e) => e && context.measures.of(e).isDate);
  const measured = context.units.measured(value, measure);
  addQuantity(context, { name, kind: role, span }, measured, statement.unit);
  components.forEach((unknown, i) => {
    const own = context.units.of(measured)!.dimensions.elements[isComplex ? i >> 1 : i];
    if (context.outline.hasUnits)
      context.units.describe(unknown, { ...measure, dimensions: scalar(own) }, statement.unit);
  });
  return { kind: 'value', value: measured };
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
  const need = {
    what: `The guess for the ${role} \`${name}\``,
    kind: role === 'variable' ? FIXED : role === 'control' ? CONTROL_GUESS : GUESS,
    unit: like(name, declared.measure),
  };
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
  const { elements } = lowerAs(context, scope, e, {
    what,
    kind: FIXED,
    shape: declared.shape,
    unit: like(name, declared.measure),
  });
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
