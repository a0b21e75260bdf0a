import { Report } from '../language/report';
import type { Statement } from '../language/syntax/ast';
import { parse } from '../language/syntax/parser';
import type { Model } from '../model/model';
import type { Result } from '../result/result';
import { flatten } from '../result/values';
import { jacobian } from '../symbolic/differentiate';
import { evaluate } from '../symbolic/evaluate';
import { symbolsIn, type Expr } from '../symbolic/expr';
import { between, blend, subscriptOf } from '../app/series';

export interface ResponseRequest {
  /** A unit step or impulse of a control, or a unit change of a state at the start. */
  kind: 'step' | 'impulse' | 'initial';
  /** Such as `u[1]`. */
  input: string;
  /** The time at which the solution is linearised. */
  at: number;
  duration: number;
}

export interface Curves {
  x: number[];
  traces: { label: string; y: number[] }[];
}

type Matrix = number[][];

const STEPS = 200;
const MOST_STATES = 100;
const TAYLOR_TERMS = 14;

const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, value, i) => sum + value * b[i], 0);

function product(a: Matrix, b: Matrix): Matrix {
  const columns = b.map((_, j) => b.map((row) => row[j]));
  return a.map((row) => columns.map((column) => dot(row, column)));
}

/** By scaling and squaring. */
function exponential(matrix: Matrix): Matrix {
  const norm = Math.max(...matrix.map((row) => row.reduce((sum, value) => sum + Math.abs(value), 0)));
  const halvings = Math.max(0, Math.ceil(Math.log2(norm)) + 1);
  let power = matrix.map((row, i) => row.map((_, j) => Number(i === j)));
  for (let k = TAYLOR_TERMS; k > 0; k--) {
    power = product(matrix, power).map((row, i) =>
      row.map((value, j) => Number(i === j) + value / k / 2 ** halvings),
    );
  }
  for (let k = 0; k < halvings; k++) power = product(power, power);
  return power;
}

function isDiscrete(statements: readonly Statement[]): boolean {
  return statements.some(
    (s) => s.kind === 'next' || ((s.kind === 'phase' || s.kind === 'for') && isDiscrete(s.body)),
  );
}

/** The value of each symbol that the result reports. */
function valuesAt(model: Model, { inputs, variables, trajectory }: Result, time: number): Map<Expr, number> {
  const values = new Map([[model.time, time]]);
  const set = (symbols: readonly Expr[], flat: number[]): void =>
    symbols.forEach((symbol, i) => values.set(symbol, flat[i]));
  for (const { name, symbols } of model.parameters) set(symbols, flatten(inputs.params[name]));
  for (const { name, kind, elements } of model.quantities) {
    if (kind === 'variable' && Object.hasOwn(variables, name)) set(elements, flatten(variables[name]));
    else if ((kind === 'state' || kind === 'control') && Object.hasOwn(trajectory.values, name)) {
      set(elements, flatten(blend(trajectory.values[name], between(trajectory.time, time))));
    }
  }
  return values;
}

/** How the states depart from the solution, under its dynamics linearised at one time and then held fixed. */
export function responseOf(
  model: Model,
  result: Result,
  { kind, input, at, duration }: ResponseRequest,
): Curves {
  const components = (of: string): { label: string; symbol: Expr }[] =>
    model.quantities.flatMap(({ name, kind, shape, elements }) =>
      kind === of ? elements.map((symbol, i) => ({ label: name + subscriptOf(shape, i), symbol })) : [],
    );
  const states = components('state');
  const source = (kind === 'initial' ? states : components('control')).find(({ label }) => label === input);
  if (!source) throw new Error(`The problem has no such input: ${input}.`);
  if (states.length > MOST_STATES)
    throw new Error(`Responses take at most ${MOST_STATES} components of state.`);
  const values = valuesAt(model, result, at);
  const phase = model.phases.find(({ end }) => at < evaluate([end], values)[0]) ?? model.phases.at(-1)!;
  const rates = states.map(
    ({ symbol }) => phase.dynamics[model.states.findIndex((state) => state.symbol === symbol)]?.rate,
  );
  const plain = rates.every(Boolean) && [...symbolsIn(rates)].every((symbol) => values.has(symbol));
  if (!plain || isDiscrete(parse(model.source, new Report()))) {
    throw new Error('Responses need differential equations in the states and controls alone.');
  }

  // The control is one more state, which stays as it is.
  const n = states.length;
  const system: Matrix = Array.from({ length: n + 1 }, () => new Array<number>(n + 1).fill(0));
  const symbols = [...states, ...(kind === 'initial' ? [] : [source])].map(({ symbol }) => symbol);
  const { rows, columns, entries } = jacobian(model.graph, rates, symbols);
  evaluate(entries, values).forEach((value, k) => (system[rows[k]][columns[k]] = value));
  if (!system.flat().every(Number.isFinite)) throw new Error('The dynamics have no derivative at this time.');

  const start = system.map((row, i) =>
    kind === 'impulse' ? row[n] : Number(i === (kind === 'step' ? n : states.indexOf(source))),
  );
  const transition = exponential(system.map((row) => row.map((value) => (value * duration) / STEPS)));
  const history = [start];
  for (let k = 0; k < STEPS; k++) history.push(transition.map((row) => dot(row, history[k])));
  return {
    x: history.map((_, k) => (k * duration) / STEPS),
    traces: states.map(({ label }, i) => ({ label, y: history.map((state) => state[i]) })),
  };
}
