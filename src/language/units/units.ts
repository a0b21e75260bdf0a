import type { Span } from '../../model/diagnostic';
import type { Measured } from '../../model/units';
import type { Value } from '../complex';
import { LanguageError } from '../errors';
import { edit, endOf } from '../fix';
import type { Report } from '../report';
import type { SourceText } from '../source-text';
import { literalNumbers, type Expression, type WrittenUnit } from '../syntax/ast';
import { broadcastTo, canBroadcast, mapElements, scalar, zipElements, type Tensor } from '../tensor';
import { unitOfColumn } from './column-units';
import {
  ANY,
  dimensionOf,
  inBaseUnits,
  Inference,
  isKnown,
  NONE,
  siUnit,
  TIME,
  type Dimension,
} from './dimension';
import type { Dimensions } from './rules';

/** The unit in which a value is written. It is `isDeclared` if that is by a `unit` clause. */
export type Style = Pick<WrittenUnit, 'text' | 'factor' | 'powers'> & { isDeclared?: boolean };

/** What is known of a value's unit. Its dimensions broadcast to the value's shape. */
export interface Measure {
  dimensions: Dimensions;
  style?: Style;
  /** It is seconds past J2000, and is shown as a date. */
  isDate?: boolean;
  /** For numbers as read from a table: the unit that its file gives each, which the text has yet to apply. */
  inFile?: Tensor<string | undefined>;
}

/** One side of a possible clash: an expression, or else something with a `label`. */
export interface Side {
  e?: Expression;
  label?: string;
  style?: Style;
  inFile?: Measure['inFile'];
}

export const UNMEASURED: Measure = { dimensions: scalar(ANY) };

/** Infers and checks dimensions, and gives results their units. The values themselves are always in SI. */
export class Units {
  private readonly measures = new WeakMap<Value, Measure>();
  private readonly inference: Inference;
  /** Equations between a plain number and what is not yet known. They wait, so that a clash marks the number. */
  private readonly postponed: (() => void)[] = [];
  private readonly reported: [Measured, Measure, declared: Style | undefined][] = [];

  /** Dimensions are checked only in a text that writes one. */
  constructor(
    readonly isChecked: boolean,
    private readonly text: SourceText,
    charge: (steps: number) => void,
  ) {
    this.inference = new Inference(charge);
  }

  of(value: Value): Measure | undefined {
    return this.measures.get(value);
  }

  /** The same elements, with a measure. */
  measured({ shape, elements }: Value, { dimensions, ...rest }: Measure): Value {
    const value = { shape, elements };
    const fitted = this.isChecked && canBroadcast(dimensions.shape, shape);
    this.measures.set(value, { dimensions: fitted ? broadcastTo(dimensions, shape) : scalar(ANY), ...rest });
    return value;
  }

  /** For elements that `rearrange` takes from another value. */
  rearranged(from: Value, value: Value, rearrange: <E>(all: Tensor<E>) => Tensor<E>): Value {
    const measure = this.of(from);
    if (!measure) return value;
    const dimensions = this.isChecked ? rearrange(measure.dimensions) : measure.dimensions;
    return this.measured(value, {
      ...measure,
      dimensions,
      inFile: measure.inFile && rearrange(measure.inFile),
    });
  }

  fresh(): Dimension {
    return this.isChecked ? this.inference.fresh() : ANY;
  }

  /** The dimension that two share. Throws if they clash. */
  same(a: Dimension, b: Dimension, span: Span, sides: readonly [Side, Side]): Dimension {
    if (!a || !b || a === b || !this.isChecked) return a ?? b;
    const { inference } = this;
    const equate = (): void => {
      if (!inference.equate(a, b)) throw this.clash([a, b], span, sides);
    };
    const [left, right] = [inference.resolve(a), inference.resolve(b)];
    if ((left.size === 0 && !isKnown(right)) || (right.size === 0 && !isKnown(left))) {
      this.postponed.push(equate);
      return left.size === 0 ? right : left;
    }
    equate();
    return left;
  }

  /** As `same`, element by element. */
  match(a: Measure, b: Measure, span: Span, sides: readonly [Side, Side]): Dimensions {
    if (!this.isChecked) return a.dimensions;
    const styled: [Side, Side] = [
      { ...a, ...sides[0] },
      { ...b, ...sides[1] },
    ];
    return zipElements(a.dimensions, b.dimensions, (x, y) => this.same(x, y, span, styled));
  }

  /** The dimension of both, if they are known to share it. Nothing is inferred. */
  common(a: Dimension, b: Dimension): Dimension {
    return a && b && this.inference.areSame(a, b) ? a : ANY;
  }

  requirePlain(dimensions: Dimensions, e: Expression, what: string): void {
    mapElements(dimensions, (d) => this.same(NONE, d, e.span, [{ label: what }, { e }]));
  }

  /** A plain number is a time in seconds. */
  requireTime(dimensions: Dimensions, e: Expression): void {
    for (const d of dimensions.elements)
      if (d && this.inference.resolve(d).size > 0) this.same(TIME, d, e.span, [{ label: 'a time' }, { e }]);
  }

  /** Gives the target its units once the whole text has been read. */
  describe(target: Measured, measure: Measure | undefined, declared?: Style): void {
    if (measure || declared) this.reported.push([target, measure ?? UNMEASURED, declared]);
  }

  settle(report: Report): void {
    for (const equate of this.postponed) {
      try {
        equate();
      } catch (error) {
        if (!(error instanceof LanguageError)) throw error;
        report.error(error.message, error.span!, error.fixes);
      }
    }
    for (const [target, measure, declared] of this.reported)
      Object.assign(
        target,
        measure.isDate && { unit: { name: 's', factor: 1 }, date: true },
        declared ? { unit: { ...unitOf(declared), declared: true } } : this.inferred(measure),
      );
  }

  private inferred({ dimensions, style }: Measure): Measured {
    const typed = dimensions.elements.filter((d) => d !== ANY);
    const written = style && dimensionOf(style.powers);
    const first = typed[0] ?? written;
    if (!first || typed.some((d) => !this.common(first, d))) return {};
    const dimension = this.inference.resolve(first);
    if (!isKnown(dimension)) return {};
    if (!written || !this.common(written, dimension))
      return dimension.size > 0 ? { unit: { name: siUnit(dimension), factor: 1 } } : {};
    if (style.factor === 1) return { unit: unitOf(style) };
    const base = siUnit(dimension);
    const name = /^(deg|rev|rpm|arc|.?rad)/.test(style.text) ? base.replace(/^1(?=\/)|^$/, 'rad') : base;
    return { unit: { name: name || '1', factor: 1 }, shown: unitOf(style) };
  }

  private clash(pair: NonNullable<Dimension>[], span: Span, sides: readonly [Side, Side]): LanguageError {
    const dimensions = pair.map((d) => this.inference.resolve(d));
    const spellings = dimensions.map((dimension, i) => {
      const { style } = sides[i];
      return style && this.common(dimensionOf(style.powers), dimension) ? style.text : siUnit(dimension);
    });
    const [a, b] = sides.map(({ e, label }, i) => {
      const subject = label ?? (e ? this.text.quote(e.span) : i === 0 ? 'one element' : 'another');
      const base = inBaseUnits(dimensions[i]);
      if (!base) return `${subject} has no unit`;
      return `${subject} is in ${spellings[i]}${spellings[i] === base ? '' : ` (${base})`}`;
    });
    const message = `The units do not match: ${a}, but ${b}`;
    const bare = sides.findIndex(
      ({ e, inFile }, i) =>
        e && dimensions[i].size === 0 && (literalNumbers(e) ?? (e.kind !== 'name' && unitInFile({ inFile }))),
    );
    if (bare < 0) {
      const isGram = sides.some(({ style }) => style?.text === 'g');
      return new LanguageError(
        `${message}${isGram ? '; `g` is the gram, and standard gravity is `g0`' : ''}`,
        span,
      );
    }
    const [place, unit] = [sides[bare].e!.span, unitInFile(sides[bare])?.text ?? spellings[1 - bare]];
    return new LanguageError(`${message}; write a unit after it, such as ${unit}`, place, [
      edit(`Add ${unit}`, [endOf(place), ` ${unit}`]),
    ]);
  }
}

/** The unit that a table's file gives all of these numbers, if it gives one. */
export function unitInFile({ inFile }: Pick<Measure, 'inFile'>): WrittenUnit | undefined {
  const first = inFile?.elements[0];
  return first !== undefined && inFile!.elements.every((own) => own === first)
    ? unitOfColumn(first)
    : undefined;
}

function unitOf({ text, factor }: Style): NonNullable<Measured['unit']> {
  return { name: text, factor };
}
