/** Values by name, in natural units: those in which the problem's quantities are about 1. */
export type Point = Record<string, number>;

/** An expression as problem text and as plain JavaScript, so that judging a result needs no part of Brachis. */
export interface Formula {
  text: string;
  value(point: Point): number;
}

type Operand = Formula | number;

export function formula(operand: Operand): Formula {
  return typeof operand === 'number' ? { text: String(operand), value: () => operand } : operand;
}

/** A quantity whose numbers in the text are `unit` times its natural ones. */
export function named(name: string, unit = 1): Formula {
  return { text: unit === 1 ? name : `(${name} / ${unit})`, value: (point) => point[name] };
}

export function sum(...operands: Operand[]): Formula {
  const terms = operands.map(formula);
  return {
    text: `(${terms.map(({ text }) => text).join(' + ')})`.replaceAll('+ -', '- '),
    value: (point) => terms.reduce((total, term) => total + term.value(point), 0),
  };
}

export function product(...operands: Operand[]): Formula {
  const factors = operands.map(formula);
  return {
    text: factors.map(({ text }) => text).join(' * '),
    value: (point) => factors.reduce((total, factor) => total * factor.value(point), 1),
  };
}

export function call(name: 'sin' | 'cos' | 'tanh' | 'exp' | 'abs', argument: Formula): Formula {
  return { text: `${name}(${argument.text})`, value: (point) => Math[name](argument.value(point)) };
}

export function sumOfSquares(elements: readonly Formula[]): Formula {
  return { text: `sumsq(${listed(elements)})`, value: (point) => norm(elements).value(point) ** 2 };
}

export function norm(elements: readonly Formula[]): Formula {
  return {
    text: `norm(${listed(elements)})`,
    value: (point) => Math.sqrt(elements.reduce((total, e) => total + e.value(point) ** 2, 0)),
  };
}

/** 1 at the centre, and 1 / e at `width` from it. */
export function bell(x: Formula, centre: number, width: number): Formula {
  return call('exp', product(-1, sumOfSquares([product(1 / width, sum(x, -centre))])));
}

function listed(elements: readonly Formula[]): string {
  return `[${elements.map(({ text }) => text).join(', ')}]`;
}
