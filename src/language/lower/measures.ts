import type { Span } from '../../model/diagnostic';
import { BUILTIN_BY_NAME } from '../builtins';
import type { Nested } from '../builtins/builtin';
import { readingOf } from '../builtins/table-files';
import { isComplex, type Scalar, type Value } from '../complex';
import { LanguageError } from '../errors';
import { edit } from '../fix';
import {
  childrenOf,
  literalNumbers,
  type Expression,
  type ExpressionOf,
  type WrittenUnit,
} from '../syntax/ast';
import { generate, mapElements, scalar, stack, zipElements } from '../tensor';
import { warnOfBareAngle, warnOfBareEnd, warnOfUnitInDivisor } from '../traps/angles';
import { isSameUnit } from '../units/column-units';
import { ANY, dimensionOf, NONE, product, quotient, raised, TIME, type Dimension } from '../units/dimension';
import { matrixProduct, RULES, type Checks, type Dimensions } from '../units/rules';
import { unitInFile, UNMEASURED, type Measure, type Side, type Style } from '../units/units';
import type { Context } from './context';

const DEGREES: Style = { text: 'deg', factor: Math.PI / 180, powers: [] };
/** The functions whose value is best shown in the unit of their first argument. */
const KEEPING_STYLE = new Set(
  'abs pos min max clamp norm initial final node at_time transpose reshape linspace'.split(' '),
);

/** 0 and inf fit any dimension. */
export function fitsAny(z: Scalar): boolean {
  return !isComplex(z) && z.op === 'const' && (z.value === 0 || Math.abs(z.value) === Infinity);
}

/** As in `[-30, 30 deg]`, which is a range wherever it stands. */
function areOpposite(items: readonly Expression[]): boolean {
  const [a, b] = items.map((e) => {
    const [sign, size] = e.kind === 'negate' ? [-1, e.operand] : [1, e];
    return sign * (literalNumbers(size.kind === 'degrees' ? size.operand : size)?.[0] ?? NaN);
  });
  return a === -b;
}

/** Follows the lowering of expressions, and works out each one's measure from its operands'. */
export class Measures {
  /** No function is recursive, so an operand's latest value is the one that its expression was made of. */
  private readonly latest = new Map<Expression, Value>();

  /** For each call of a robot's function: the dimension of each joint's position. */
  readonly joints = new Map<Expression, Dimensions>();

  constructor(private readonly context: Context) {}

  /** The value of `e`, whose operands have just been lowered, with its measure. */
  follow(e: Expression, value: Value): Value {
    const { units, outline } = this.context;
    if (!outline.hasUnits) return value;
    const result = units.of(value)
      ? value
      : units.measured(value, { ...this.measure(e, value), isDate: this.isDate(e, value) });
    this.latest.set(e, result);
    return result;
  }

  /** Of an expression that has been lowered. */
  of(e: Expression): Measure {
    const value = this.latest.get(e);
    return (value && this.context.units.of(value)) ?? UNMEASURED;
  }

  /** The unit that the expressions are written in, if all are but for 0 and inf. */
  sharedStyle(items: readonly Expression[]): Style | undefined {
    const styles = items
      .filter((e) => this.of(e).style ?? !this.latest.get(e)?.elements.every(fitsAny))
      .map((e) => this.of(e).style);
    const isShared = styles.every((style) => style !== undefined);
    return isShared ? (styles.find((style) => style!.isDeclared) ?? styles[0]) : undefined;
  }

  /** Of the sides of a comparison that has been lowered. */
  ofSides(e: Expression): Measure | undefined {
    const sides = (e.kind === 'comparison' ? childrenOf(e) : []).map((side) => this.of(side));
    const typed = sides.find(({ dimensions }) => dimensions.elements.some(Boolean)) ?? sides[0];
    const styles = sides.flatMap(({ style }) => style ?? []);
    return typed && { ...typed, style: styles.find(({ isDeclared }) => isDeclared) ?? styles[0] };
  }

  /** Checks that two expressions, which have been lowered, can be compared. */
  compare(a: Expression, b: Expression, span: Span): void {
    warnOfBareAngle(this.context, a, this.of(b).style);
    warnOfBareAngle(this.context, b, this.of(a).style);
    this.context.units.match(this.of(a), this.of(b), span, [{ e: a }, { e: b }]);
  }

  /** A date plus or minus a duration is a date; the difference of two dates is not. */
  private isDate(e: Expression, { elements }: Value): boolean {
    const { supplied, time, timeIsDate } = this.context;
    const count = (operand: Expression): number => Number(this.of(operand).isDate ?? false);
    switch (e.kind) {
      case 'call':
        if (supplied.has(e.callee.name)) return false;
        return e.callee.name === 'date' || (KEEPING_STYLE.has(e.callee.name) && count(e.args[0]) === 1);
      case 'list':
        return e.items.length > 0 && e.items.every(count);
      case 'if':
        return [e.then, e.otherwise].some(count);
      case 'arithmetic':
        return (
          '+-'.includes(e.links[0].operator) &&
          e.links.reduce(
            (sum, link) => sum + (link.operator === '+' ? 1 : -1) * count(link.operand),
            count(e.first),
          ) === 1
        );
      default:
        return timeIsDate && elements[0] === time;
    }
  }

  private measure(e: Expression, value: Value): Measure {
    const { units, time } = this.context;
    switch (e.kind) {
      case 'negate':
        return this.of(e.operand);
      case 'degrees':
        this.checkAgainstFile(e.operand, DEGREES, e.span);
        return { dimensions: this.of(e.operand).dimensions, style: DEGREES };
      case 'measure':
        return this.withUnit(e.operand, e.unit);
      case 'prime':
        return { dimensions: mapElements(this.of(e.operand).dimensions, (d) => quotient(d, TIME)) };
      case 'list':
        if (e.items.length === 2 && areOpposite(e.items)) warnOfBareEnd(this.context, e.items[0], e.items[1]);
        return {
          dimensions: units.isChecked ? stack(e.items.map((item) => this.of(item).dimensions)) : scalar(ANY),
          style: this.sharedStyle(e.items),
        };
      case 'if':
        return {
          dimensions: this.added(e, this.of(e.then), this.of(e.otherwise), e.span, [
            { e: e.then },
            { e: e.otherwise },
          ]),
          style: this.sharedStyle([e.then, e.otherwise]),
        };
      case 'arithmetic':
        return this.ofChain(e);
      case 'call':
        return {
          dimensions: units.isChecked ? this.ofCall(e, value) : scalar(ANY),
          style: KEEPING_STYLE.has(e.callee.name) ? this.of(e.args[0]).style : undefined,
          inFile: this.unitsInFile(e, value),
        };
      default:
        if (!units.isChecked) return UNMEASURED;
        return { dimensions: mapElements(value, (z) => (z === time ? TIME : fitsAny(z) ? ANY : NONE)) };
    }
  }

  private withUnit(operand: Expression, unit: WrittenUnit): Measure {
    const { units, outline } = this.context;
    const own = this.of(operand);
    if (own.style && operand.kind !== 'call')
      throw new LanguageError(
        `${outline.text.quote(operand.span)} is already in ${own.style.text}`,
        unit.span,
      );
    units.requirePlain(own.dimensions, operand, `what stands before the unit ${unit.text}`);
    this.checkAgainstFile(operand, unit, unit.span);
    return { dimensions: scalar(dimensionOf(unit.powers)), style: unit };
  }

  private unitsInFile({ callee: { name }, args }: ExpressionOf<'call'>, { shape }: Value): Measure['inFile'] {
    if ((name !== 'table' && name !== 'grid' && name !== 'grid_axis') || this.context.supplied.has(name))
      return undefined;
    const texts = args.flatMap((arg) => (arg.kind === 'string' ? arg.value : []));
    const { units } = readingOf(name, texts, this.context);
    return generate(shape, (i) => units[i % units.length]);
  }

  /** `span` ends with the unit. */
  private checkAgainstFile(operand: Expression, unit: Style, span: Span): void {
    const own = unitInFile(this.of(operand));
    if (!own || isSameUnit(unit, own)) return;
    const column = unit === DEGREES ? span.endColumn - unit.text.length : span.column;
    const place = { ...span, line: span.endLine, column };
    this.context.report.warn(`The file gives these numbers in ${own.text}, not in ${unit.text}`, place, {
      fixes: [edit(`Change to ${own.text}`, [place, own.text])],
    });
  }

  private added(whole: Expression, a: Measure, b: Measure, span: Span, sides: [Side, Side]): Dimensions {
    const { units, outline } = this.context;
    if (!outline.objectiveTerms.has(whole)) return units.match(a, b, span, sides);
    return zipElements(a.dimensions, b.dimensions, (x, y) => units.common(x, y));
  }

  private ofChain(e: ExpressionOf<'arithmetic'>): Measure {
    const { context } = this;
    const operands = [e.first, ...e.links.map(({ operand }) => operand)];
    const isSum = '+-'.includes(e.links[0].operator);
    const angular = isSum ? operands.map((operand) => this.of(operand).style).find(Boolean) : undefined;
    for (const operand of operands) warnOfBareAngle(context, operand, angular);
    warnOfUnitInDivisor(context, e, (operand) => this.latest.get(operand)!);
    const style = isSum ? this.sharedStyle(operands) : undefined;
    if (!context.units.isChecked) return { ...UNMEASURED, style };

    let left = this.of(e.first);
    e.links.forEach(({ operator, operand, span }, i) => {
      const right = this.of(operand);
      const before: Side =
        i === 0 ? { e: e.first } : { label: context.outline.text.quote(e.links[i - 1].span) };
      let dimensions: Dimensions;
      if (isSum) dimensions = this.added(e, left, right, span, [before, { e: operand }]);
      else if (operator === '^') dimensions = this.power(e.first, operand);
      else if (operator === '@')
        dimensions = matrixProduct(left.dimensions, right.dimensions, this.checks(e, []));
      else dimensions = zipElements(left.dimensions, right.dimensions, operator === '*' ? product : quotient);
      left = { dimensions };
    });
    return { ...left, style };
  }

  private power(base: Expression, exponent: Expression): Dimensions {
    const { units } = this.context;
    const { dimensions } = this.of(base);
    const { shape, elements } = this.latest.get(exponent)!;
    if (exponent.kind === 'measure')
      throw new LanguageError(
        'A unit belongs to the number before it, which here is an exponent; bracket the power, as in (10^3) m',
        exponent.span,
      );
    units.requirePlain(this.of(exponent).dimensions, exponent, 'an exponent');
    const powers = elements.map((z) => (!isComplex(z) && z.op === 'const' ? z.value : NaN));
    if (!powers.every(Number.isFinite)) {
      units.requirePlain(dimensions, base, 'the base of a power that is not constant');
      return scalar(NONE);
    }
    return zipElements<Dimension | number, Dimension>(dimensions, { shape, elements: powers }, (d, power) =>
      raised(d as Dimension, power as number),
    );
  }

  private ofCall(e: ExpressionOf<'call'>, value: Value): Dimensions {
    const { name } = e.callee;
    const builtin = this.context.supplied.has(name) ? undefined : BUILTIN_BY_NAME.get(name);
    if (builtin && 'lowerNested' in builtin) {
      const nest = (arg: Expression): Nested<Dimension> =>
        arg.kind === 'list' ? arg.items.map(nest) : this.of(arg).dimensions;
      return builtin.lowerNested(e.args.map(nest));
    }
    const rule = builtin && RULES.get(name);
    if (!rule) return scalar(ANY);
    // The rest are words and quoted text.
    const args = e.args.filter((arg) => this.latest.has(arg));
    return rule(
      args.map((arg) => this.of(arg).dimensions),
      this.checks(e, args),
      value.shape,
    );
  }

  private checks(e: Expression, args: readonly Expression[]): Checks {
    const { units, outline } = this.context;
    const argumentOf = (dimensions: Dimensions): Expression =>
      args.find((arg) => this.of(arg).dimensions === dimensions) ?? e;
    const sideOf = (d: Dimension): Side => {
      const arg = args.find((arg) => this.of(arg).dimensions.elements.every((own) => own === d));
      return arg ? { e: arg, style: this.of(arg).style } : {};
    };
    const same = (a: Dimension, b: Dimension): Dimension =>
      !a || !b || a === b ? (a ?? b) : units.same(a, b, e.span, [sideOf(a), sideOf(b)]);
    const what = e.kind === 'call' ? `an argument of ${e.callee.name}` : 'this';
    return {
      same,
      sum: outline.objectiveTerms.has(e) ? (a, b): Dimension => units.common(a, b) : same,
      plain: (dimensions) => units.requirePlain(dimensions, argumentOf(dimensions), what),
      time: (dimensions) => units.requireTime(dimensions, argumentOf(dimensions)),
      expect: (dimensions, wanted): void => {
        const arg = argumentOf(dimensions);
        units.match({ dimensions: wanted }, { ...this.of(arg), dimensions }, arg.span, [
          { label: `this ${what.slice(3)}` },
          { e: arg },
        ]);
      },
      joints: () => this.joints.get(e)!,
      fresh: () => units.fresh(),
      constant: (i) => this.context.integers(this.latest.get(args[i])!, what)[0],
    };
  }
}

/** Of an unknown as it is declared: each element has the dimension of the unit, or else one of its own to be inferred. */
export function declaredMeasure({ units }: Context, shape: Value['shape'], unit?: WrittenUnit): Measure {
  if (unit) return { dimensions: scalar(dimensionOf(unit.powers)), style: { ...unit, isDeclared: true } };
  return units.isChecked ? { dimensions: generate(shape, () => units.fresh()) } : { ...UNMEASURED };
}
