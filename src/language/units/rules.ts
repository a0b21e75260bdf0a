import { transposed } from '../builtins/matrices';
import { SPACE_RULES } from '../space/unit-rules';
import {
  broadcastTo,
  generate,
  mapElements,
  rowsOf,
  scalar,
  stridesOf,
  zipElements,
  type Shape,
  type Tensor,
} from '../tensor';
import { ANY, NONE, product, quotient, raised, TIME, type Dimension } from './dimension';
import { ROBOT_RULES } from './robot-rules';

export type Dimensions = Tensor<Dimension>;

/** What a rule may ask. Each check throws on a clash. */
export interface Checks {
  /** The dimension that the two share. */
  same(a: Dimension, b: Dimension): Dimension;
  /** The same, for terms that are added, which in an objective may differ. */
  sum(a: Dimension, b: Dimension): Dimension;
  plain(a: Dimensions): void;
  time(a: Dimensions): void;
  /** An argument must have these dimensions. */
  expect(a: Dimensions, wanted: Dimensions): void;
  /** In a robot's function: the dimension of each joint's position. */
  joints(): Dimensions;
  fresh(): Dimension;
  /** The value of a constant argument. */
  constant(argument: number): number;
}

/** The dimensions of a function's value, which broadcast to its `shape`, from those of its arguments. */
export type Rule = (args: Dimensions[], checks: Checks, shape: Shape) => Dimensions;

const shared = (items: readonly Dimension[], checks: Checks): Dimension => items.reduce(checks.same, ANY);
const total = (terms: readonly Dimension[], checks: Checks): Dimension => {
  const typed = terms.filter((term) => term !== ANY);
  return typed.length === 0 ? ANY : typed.reduce<Dimension>(checks.sum, typed[0]);
};
const uniform = (a: Dimensions, checks: Checks): Dimensions => scalar(shared(a.elements, checks));
const squared = (a: Dimensions): Dimensions => mapElements(a, (d) => raised(d, 2));
const columnsOf = ({ shape: [rows], elements }: Dimensions): (readonly Dimension[])[] =>
  rowsOf(transposed({ shape: [rows, elements.length / rows], elements }));
/** A dimension for each element of a row, which all the rows share. */
const byColumn = (a: Dimensions, checks: Checks): Dimensions => ({
  shape: a.shape.slice(1),
  elements: columnsOf(a).map((column) => shared(column, checks)),
});

const kept: Rule = ([x]) => x;
const alike: Rule = (args, checks) => args.reduce((a, b) => zipElements(a, b, checks.same));
const none: Rule = () => scalar(NONE);
const plain: Rule = (args, checks) => {
  args.forEach(checks.plain);
  return scalar(NONE);
};
const ratio: Rule = (args, checks, shape) => {
  alike(args, checks, shape);
  return scalar(NONE);
};
const extreme: Rule = (args, checks, shape) =>
  args.length === 1 ? uniform(args[0], checks) : alike(args, checks, shape);
const bilinear: Rule = ([a, b], checks) =>
  scalar(product(shared(a.elements, checks), shared(b.elements, checks)));

export function matrixProduct(a: Dimensions, b: Dimensions, checks: Checks): Dimensions {
  const rows = a.shape.length === 1 ? [a.elements] : rowsOf(a);
  const columns = columnsOf(b);
  return generate([...a.shape.slice(0, -1), ...b.shape.slice(1)], (i) => {
    const column = columns[i % columns.length];
    return total(
      rows[Math.floor(i / columns.length)].map((d, k) => product(d, column[k])),
      checks,
    );
  });
}

/** A matrix has an inverse only if each element's dimension is its row's over its column's. */
function factored(a: Dimensions, checks: Checks): [rows: Dimension[], columns: Dimension[]] {
  const [n] = a.shape;
  const [rows, columns] = [0, 1].map(() => Array.from({ length: n }, checks.fresh));
  a.elements.forEach((d, i) => checks.same(d, quotient(rows[Math.floor(i / n)], columns[i % n])));
  return [rows, columns];
}

const inverse: Rule = ([a], checks) => {
  const [rows, columns] = factored(a, checks);
  return generate(a.shape, (i) => quotient(columns[Math.floor(i / rows.length)], rows[i % rows.length]));
};

const sum: Rule = ([x, axis], checks, shape) => {
  if (!axis) return scalar(total(x.elements, checks));
  const [length, stride] = [x.shape, stridesOf(x.shape)].map((list) => list.at(checks.constant(1))!);
  return generate(shape, (i) => {
    const first = Math.floor(i / stride) * stride * length + (i % stride);
    return total(
      Array.from({ length }, (_, k) => x.elements[first + k * stride]),
      checks,
    );
  });
};

/** The coordinates, then the knots of each, then the values. */
const lookup: Rule = (args, checks) => {
  const axes = (args.length - 1) >> 1;
  for (let i = 0; i < axes; i++) shared([...args[i].elements, ...args[axes + i].elements], checks);
  return axes === 1 ? byColumn(args[2], checks) : uniform(args[2 * axes], checks);
};

const basis: Rule = ([s, c], checks) => {
  checks.plain(s);
  return byColumn(c, checks);
};

const diagonalOf = (a: Dimensions): Dimension[] =>
  Array.from({ length: Math.min(...a.shape) }, (_, i) => a.elements[i * (a.shape[1] + 1)]);

const GROUPS: [names: string, rule: Rule][] = [
  ['sin cos tan asin acos atan sinh cosh tanh exp log logsumexp expm floor so3_exp so3_log', plain],
  ['sign ones eye table grid grid_axis qdcm fidelity gate_fidelity', none],
  ['abs pos real imag conj qconj initial final node total', kept],
  ['clamp smooth_relu', alike],
  ['atan2 gaussian', ratio],
  ['min max', extreme],
  ['norm skew omega', ([x], checks): Dimensions => uniform(x, checks)],
  ['cross qmul', bilinear],
  ['transpose dagger', ([a]): Dimensions => transposed(a)],
  ['interp spline interp2 spline2 interp3 spline3 interp4 spline4', lookup],
  ['fourier bspline', basis],
  [
    'slerp nlerp',
    (args, checks): Dimensions =>
      ratio(
        args.slice(0, 2).map((a) => uniform(a, checks)),
        checks,
        [],
      ),
  ],
];

/** By built-in function. One with no rule takes any dimensions, in SI, and its value fits any. */
export const RULES: ReadonlyMap<string, Rule> = new Map([
  ...Object.entries(SPACE_RULES),
  ...GROUPS.flatMap(([names, rule]) => names.split(' ').map((name) => [name, rule] as const)),
  ...Object.entries(ROBOT_RULES),
  ...Object.entries<Rule>({
    sum,
    inv: inverse,
    sqrt: ([x]) => mapElements(x, (d) => raised(d, 0.5)),
    square: ([x]) => squared(x),
    huber: (args, checks, shape) => squared(alike(args, checks, shape)),
    sumsq: ([x], checks) => scalar(total(squared(x).elements, checks)),
    integral: ([x]) => mapElements(x, (d) => product(d, TIME)),
    at_time: ([x, time], checks) => {
      checks.time(time);
      return x;
    },
    sensitivity: ([x, p], _, shape) =>
      generate(shape, (i) =>
        quotient(x.elements[Math.floor(i / p.elements.length)], p.elements[i % p.elements.length]),
      ),
    linspace: ([a, b], checks) => zipElements(a, b, checks.same),
    reshape: ([{ elements }], _, shape) => ({ shape, elements }),
    diag: ([x], _, shape) =>
      x.shape.length === 2
        ? { shape, elements: diagonalOf(x) }
        : generate(shape, (i) => (i % (shape[0] + 1) === 0 ? x.elements[i / (shape[0] + 1)] : ANY)),
    trace: ([a], checks) => scalar(total(diagonalOf(a), checks)),
    dot: ([a, b], checks) =>
      a.shape.length * b.shape.length === 0 ? zipElements(a, b, product) : matrixProduct(a, b, checks),
    outer: ([a, b]) => zipElements({ shape: [a.elements.length, 1], elements: a.elements }, b, product),
    kron: (args, checks) => scalar(args.map((a) => shared(a.elements, checks)).reduce(product)),
    det: ([a], checks) => {
      const [rows, columns] = factored(a, checks);
      return scalar(quotient(rows.reduce(product), columns.reduce(product)));
    },
    solve: ([a, b], checks) => {
      const [rows, columns] = factored(a, checks);
      const scales = columnsOf(b).map((column) =>
        shared(
          column.map((d, i) => quotient(d, rows[i])),
          checks,
        ),
      );
      return generate(b.shape, (i) =>
        product(columns[Math.floor(i / scales.length)], scales[i % scales.length]),
      );
    },
    polynomial: ([s, c], checks) => {
      const unit = shared(s.elements, checks);
      const width = c.elements.length / c.shape[0];
      const powerAt = (i: number): Dimension => (i < width ? NONE : raised(unit, Math.floor(i / width)));
      return byColumn(
        generate(c.shape, (i) => product(c.elements[i], powerAt(i))),
        checks,
      );
    },
    qrotate: ([, v], checks) => uniform(v, checks),
    expect: ([operator], checks) => uniform(operator, checks),
    lindblad: ([hamiltonian], checks, shape) => broadcastTo(uniform(hamiltonian, checks), shape),
  }),
]);
