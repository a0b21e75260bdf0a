import type { Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';
import type { Shape, Tensor } from '../tensor';

/** What a built-in function may ask of the problem being built. */
export interface Call {
  readonly graph: Graph;
  /** The values of an argument that must be constant. `what` names it in the error. */
  constants(argument: Tensor, what: string): number[];
  /** The same, for whole numbers. */
  integers(argument: Tensor, what: string): number[];
  /** The value at the parameters' defaults, if it depends on nothing else. */
  defaultValue(e: Expr): number | undefined;
  /** Equal lists give the same table, so that equal lookups are one node. */
  table(values: readonly number[]): Float64Array;
  sample(e: Expr, node: number): Expr;
  integral(e: Expr): Expr;
}

export interface ShapeRule {
  /** Completes "must be ...". */
  wanted: string;
  allows(shape: Shape): boolean;
}

/** An argument whose square brackets are not yet stacked, so its items may differ in shape. */
export type Nested = Tensor | Nested[];

interface Entry {
  /** Also sets the arguments: `a` is required, `a?` is optional, `a = 1` has a default and `...` allows more. */
  signature: string;
  /** One line. */
  doc: string;
}

export type Definition = Entry &
  (
    | {
        /** One for each leading argument; the rest take any shape. `lower` checks how shapes relate. */
        shapes?: readonly ShapeRule[];
        lower(args: Tensor[], call: Call): Tensor;
      }
    | { lowerNested(args: Nested[]): Tensor }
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

export function vectorOf(...lengths: number[]): ShapeRule {
  return {
    wanted: `a vector of ${lengths.join(' or ')}`,
    allows: (shape) => shape.length === 1 && lengths.includes(shape[0]),
  };
}
