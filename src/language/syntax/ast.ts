import type { Span } from '../../model/diagnostic';
import type { LOGIC_KEYWORDS } from '../keywords';

export interface Name {
  name: string;
  span: Span;
}

/** Such as `kg*m/s^2`. */
export interface WrittenUnit {
  text: string;
  /** One of it, in SI and radians. */
  factor: number;
  /** Of each base unit. */
  powers: readonly number[];
  span: Span;
  /** It follows the word `unit`. */
  isClause?: boolean;
}

export type Arithmetic = '+' | '-' | '*' | '/' | '@' | '^';
export type Relation = '<=' | '>=' | '==';
export type Connective = (typeof LOGIC_KEYWORDS)[number];

/** Operators of one precedence, left to right. Being flat, a long sum is not a deep tree. */
export interface Chain<Operator> {
  first: Expression;
  /** Each link's span runs from the start of the chain to the end of its operand. A strict one was `<` or `>`. */
  links: { operator: Operator; operand: Expression; span: Span; isStrict?: boolean }[];
}

export type Subscript =
  | { kind: 'index'; value: Expression }
  | { kind: 'slice'; start?: Expression; stop?: Expression; step?: Expression };

export type Expression = { span: Span } & (
  | { kind: 'number'; value: number }
  | { kind: 'imaginary'; value: number }
  | { kind: 'string'; value: string }
  | { kind: 'name'; name: string }
  | { kind: 'list'; items: Expression[] }
  | { kind: 'call'; callee: Name; args: Expression[] }
  | { kind: 'subscript'; target: Expression; subscripts: Subscript[] }
  | { kind: 'negate' | 'degrees' | 'prime' | 'not'; operand: Expression }
  | { kind: 'measure'; operand: Expression; unit: WrittenUnit }
  | ({ kind: 'arithmetic' } & Chain<Arithmetic>)
  | ({ kind: 'comparison' } & Chain<Relation>)
  | ({ kind: 'logic' } & Chain<Connective>)
  | { kind: 'if'; condition: Expression; then: Expression; otherwise: Expression }
);

export type ExpressionOf<Kind> = Extract<Expression, { kind: Kind }>;

/** An expression with its text on one line, for labels. */
export interface Written {
  value: Expression;
  text: string;
  span: Span;
}

/** A side that is not written is the number ±Infinity. */
export interface Bounds {
  lower: Expression;
  upper: Expression;
  span: Span;
}

/** `from..to`, or with no `to` an array. */
export interface Sequence {
  from: Expression;
  to?: Expression;
  span: Span;
}

/** `key = value` or `key.target = value`. */
export interface Option {
  key: Name;
  target?: Name;
  value: Expression;
}

/** `key = value`, or a key alone. */
export interface FigureOption {
  key: Name;
  value?: Written;
}

export interface Condition extends Written {
  label?: string;
  options: Option[];
}

export type Placement =
  | { kind: 'initial' | 'final' | 'always' | 'require' | 'nodes' }
  | { kind: 'at' | 'over'; nodes: Sequence }
  | { kind: 'time'; time: Expression }
  | { kind: 'during'; window: Bounds }
  | { kind: 'eventually'; within: Placement };

export type UnknownRole = 'state' | 'control' | 'variable';

/** A line that declares several names gives one statement for each. */
export type Statement = { span: Span } & (
  | { kind: 'title'; title: string }
  | { kind: 'epoch'; value: Expression }
  | { kind: 'const'; target: Name; value: Expression }
  | { kind: 'let'; target: Name; value: Expression; unit?: WrittenUnit }
  | { kind: 'guess'; target: Name; value: Expression }
  | { kind: 'jump'; target: Name; value: Expression }
  | { kind: 'next'; target: Name; value: Expression }
  | { kind: 'output'; target: Name; value: Expression }
  | { kind: 'dynamics'; target: Name; value: Expression }
  | { kind: 'param'; target: Name; value: Expression; valueSpan: Span; range?: Bounds; unit?: WrittenUnit }
  | { kind: 'fn'; target: Name; parameters: Name[]; body: Expression }
  | {
      kind: 'unknown';
      role: UnknownRole;
      target: Name;
      shape: Expression[];
      bounds?: Bounds;
      guess?: Expression;
      scale?: Expression;
      unit?: WrittenUnit;
      /** Its role is then `state`. */
      isAlgebraic?: boolean;
      isComplex?: boolean;
      hold?: 'linear' | 'constant';
      /** The nodes at which it acts. */
      impulse?: Sequence;
    }
  /** With no `start`, it is `time for`, and `end` is the duration. */
  | { kind: 'time'; start?: Expression; end: Expression }
  /** With no `count`, it is `nodes auto`. */
  | {
      kind: 'nodes';
      count?: Expression;
      adaptive?: { bounds?: Bounds; lasting?: Bounds; guess?: Expression };
    }
  | { kind: 'objective'; sense: 'minimize' | 'maximize'; value: Expression }
  | { kind: 'constraints'; placement: Placement; conditions: Condition[] }
  | { kind: 'for'; target: Name; sequence: Sequence; body: Statement[] }
  | { kind: 'phase'; name: Name; body: Statement[] }
  | { kind: 'plot'; item: Written }
  | { kind: 'show'; item: Written; options: FigureOption[] }
  | { kind: 'export'; item: Written; options: FigureOption[] }
  | { kind: 'solver'; option: Option }
  /** Did not parse. Its words, the first being its keyword if it has one, tell which errors would only follow from that. */
  | { kind: 'broken'; words: string[] }
);

export type StatementOf<Kind> = Extract<Statement, { kind: Kind }>;

export function childrenOf(e: Expression): Expression[] {
  switch (e.kind) {
    case 'number':
    case 'imaginary':
    case 'string':
    case 'name':
      return [];
    case 'list':
      return e.items;
    case 'call':
      return e.args;
    case 'subscript':
      return [
        e.target,
        ...e.subscripts.flatMap((s) => (s.kind === 'index' ? [s.value] : [s.start, s.stop, s.step])),
      ].filter((child) => child !== undefined);
    case 'arithmetic':
    case 'comparison':
    case 'logic':
      return [e.first, ...e.links.map((link) => link.operand)];
    case 'if':
      return [e.condition, e.then, e.otherwise];
    default:
      return [e.operand];
  }
}

/** The numbers of an expression that is only numbers, signs and square brackets. */
export function literalNumbers(e: Expression): number[] | undefined {
  if (e.kind === 'number') return [e.value];
  if (e.kind === 'name' && e.name === 'inf') return [Infinity];
  if (e.kind === 'negate') return literalNumbers(e.operand)?.map((x) => -x);
  const items = e.kind === 'list' ? e.items.map(literalNumbers) : [undefined];
  return items.every((item) => item !== undefined) ? items.flat() : undefined;
}
