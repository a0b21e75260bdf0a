import type { Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';
import type { Algebra, Value } from '../complex';
import type { WarningCode } from '../report';
import type { Shape, Tensor } from '../tensor';
import type { RobotSlot } from './robots';

/** What a built-in function may ask of the problem being built. */
export interface Call {
  readonly graph: Graph & { charge(steps: number): void };
  readonly algebra: Algebra;
  /** The values of an argument that must be constant. `what` names it in the error. */
  constants(argument: Value, what: string): number[];
  /** The same, for whole numbers. */
  integers(argument: Value, what: string): number[];
  /** The value at the parameters' defaults, if it depends on nothing else. */
  defaultValue(e: Expr): number | undefined;
  /** Whether controls move it, and no state does. */
  isSteered(e: Expr): boolean;
  /** Equal lists give the same table, so that equal lookups are one node. */
  table(values: readonly number[]): Float64Array;
  sample(e: Expr, node: number): Expr;
  atTime(e: Expr, time: Expr): Expr;
  integral(e: Expr): Expr;
  total(e: Expr): Expr;
  sensitivity(e: Expr, parameter: Expr): Expr;
  /** The text of a file that is kept with the problem, or of one sheet of it. */
  fileText(name: string): string;
  /** A body's position or velocity has been asked for at this date, which must be within the ephemeris. */
  noteEphemerisDate(date: Expr, value: readonly Expr[]): void;
  /** For exports, which take a position's frame from what it is set equal to. */
  noteBodyPosition(centre: string, position: readonly Expr[]): void;
  /** Values at one arbitrary point, with the parameters at their defaults. */
  probe(elements: readonly Expr[]): number[];
  warn(message: string, code?: WarningCode): void;
}

export interface ShapeRule {
  /** Completes "must be ...". */
  wanted: string;
  allows(shape: Shape): boolean;
}

/** An argument whose square brackets are not yet stacked, so its items may differ in shape. */
export type Nested<E> = Tensor<E> | Nested<E>[];

interface Entry {
  /** Also sets the arguments: `a` is required, `a?` is optional, `a = 1` has a default and `...` allows more. */
  signature: string;
  /** One line. */
  doc: string;
  /** One for each leading argument; the rest take any shape. The function itself checks how shapes relate. */
  shapes?: readonly ShapeRule[];
  /** The last argument is optional and is one of these words, by default the first. */
  words?: readonly string[];
}

/** The name of the function that lowers it says what its arguments may be. Plain `lower` takes real arrays. */
export type Definition = Entry &
  (
    | { lower: (args: Tensor[], call: Call, word?: string) => Value }
    | {
        /** By argument: the names, in quotes, that it may be. The other arguments are real arrays. */
        names: Record<string, readonly string[]>;
        lowerNamed: (names: string[], args: Tensor[], call: Call) => Value;
      }
    | { lowerComplex: (args: Value[], call: Call) => Value }
    | { lowerNested: <E>(args: Nested<E>[]) => Tensor<E> }
    | { lowerText: (args: string[], call: Call) => Value }
    | { robotSlots: readonly RobotSlot[] }
  );

export type Builtin = Definition & {
  name: string;
  topic: string;
  parameters: { name: string; fallback?: number }[];
  fewest: number;
  most: number;
};

export function inTopic(topic: string, definitions: readonly Definition[]): Builtin[] {
  return definitions.map((definition) => {
    const [name, list] = definition.signature.split(/[()]/);
    const written = list.split(', ');
    const named = written.filter((text) => text !== '...');
    const parameters = named.map((text) => {
      const [parameter, fallback] = text.replace('?', '').split(' = ');
      return { name: parameter, fallback: fallback === undefined ? undefined : Number(fallback) };
    });
    const fewest = named.filter((text) => !/[?=]/.test(text)).length;
    const most = named.length < written.length ? Infinity : named.length;
    return { ...definition, name, topic, parameters, fewest, most };
  });
}

export const ANY: ShapeRule = { wanted: 'an array', allows: () => true };
export const SCALAR: ShapeRule = { wanted: 'a scalar', allows: (shape) => shape.length === 0 };
export const VECTOR: ShapeRule = {
  wanted: 'a vector',
  allows: (shape) => shape.length === 1 && shape[0] > 0,
};
export const VECTOR_OR_MATRIX: ShapeRule = {
  wanted: 'a vector or a matrix',
  allows: (shape) => shape.length === 1 || shape.length === 2,
};
export const SQUARE: ShapeRule = {
  wanted: 'a square matrix',
  allows: (shape) => shape.length === 2 && shape[0] === shape[1] && shape[0] > 0,
};

export function matrixOf(n: number): ShapeRule {
  return { wanted: `a ${n}×${n} matrix`, allows: (shape) => SQUARE.allows(shape) && shape[0] === n };
}

export function vectorOf(...lengths: number[]): ShapeRule {
  return {
    wanted: `a vector of ${lengths.join(' or ')}`,
    allows: (shape) => shape.length === 1 && lengths.includes(shape[0]),
  };
}
