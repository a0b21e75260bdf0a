import type { Diagnostic, Span } from '../../model/diagnostic';
import {
  objectiveSign,
  nodeIndex,
  NO_BOUND,
  parameterSymbols,
  type Constraint,
  type Model,
  type Row,
  type Unknown,
} from '../../model/model';
import { evaluate } from '../../symbolic/evaluate';
import { symbolsIn, type Expr } from '../../symbolic/expr';
import { SHOOTING } from './casadi-shooting';
import { pythonExpressions, pythonList, pythonString } from './python';

export interface Exported {
  /** Only when there is no error. */
  text?: string;
  diagnostics: Diagnostic[];
}

/** Python text, an expression, or a list of these. */
type Field = string | number | Expr | Field[];
type Entry = Record<string, Field>;

const isExpr = (field: Field): field is Expr => typeof field === 'object' && !Array.isArray(field);
const range = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, k) => from + k);

/** A Python script that solves the problem by multiple shooting, with CasADi and IPOPT. */
export function exportCasadi(model: Model): Exported {
  const diagnostics = shortfalls(model);
  if (diagnostics.some(({ severity }) => severity === 'error')) return { diagnostics };

  const vectors = {
    v: model.variables,
    x: model.states,
    u: model.controls,
    samples: model.samples,
    integrals: model.integrals,
  };
  const along = model.graph.symbol('along');
  const symbols = new Map<Expr, string>([
    [model.time, 't'],
    [model.tau, 'tau'],
    [along, 'along'],
    ...parameterSymbols(model).map((symbol, i) => [symbol, `p[${i}]`] as const),
    ...Object.entries(vectors).flatMap(([name, list]) =>
      list.map(({ symbol }, i) => [symbol, `${name}[${i}]`] as const),
    ),
  ]);
  const tables = tablesOf(model, along);
  const objective = model.objective?.expr ?? model.graph.constant(0);
  const exprsIn = (field: Field): Expr[] =>
    Array.isArray(field) ? field.flatMap(exprsIn) : isExpr(field) ? [field] : [];
  const roots = Object.values(tables).flatMap((table) =>
    table.flatMap((entry) => exprsIn(Object.values(entry))),
  );
  const { definitions, textOf } = pythonExpressions([...roots, objective], symbols);
  const fieldText = (field: Field): string =>
    Array.isArray(field) ? pythonList(field.map(fieldText)) : isExpr(field) ? textOf(field) : String(field);
  const entryText = (entry: Entry): string =>
    `    dict(${Object.entries(entry)
      .map(([key, field]) => `${key}=${fieldText(field)}`)
      .join(', ')}),`;

  const lines = [
    '# Written by Brachis. Needs `pip install casadi`. The last line that it prints is the result, as JSON.',
    ...diagnostics.map(({ message, span }) => `# Line ${span.line} of the problem: ${message}.`),
    'import json\nimport sys\n\nimport casadi as ca\n',
    `TITLE = ${pythonString(model.title)}`,
    'STEPS = 8  # RK4 steps in an interval; constraints between nodes hold after each',
    'OPTIONS = {"ipopt.max_iter": 1000, "print_time": False}',
    'PARAMETERS = {  # arrays are flattened by rows',
    ...model.parameters.map(({ name, value }) => `    ${pythonString(name)}: ${pythonList(value)},`),
    '}\n',
    '# The problem. Each vector has the order of its table below.\n',
    'p = ca.SX(ca.DM([number for value in PARAMETERS.values() for number in value]))',
    ...Object.entries(vectors).map(([name, { length }]) => `${name} = ca.SX.sym("${name}", ${length})`),
    't = ca.SX.sym("t")',
    'tau = ca.SX.sym("tau")  # from 0 to 1 over a phase',
    'along = ca.SX.sym("along")  # from 0 to 1 over all phases\n',
    ...definitions,
    ...Object.entries(tables).flatMap(([name, table]) =>
      table.length === 0 ? `${name} = []` : [`${name} = [`, ...table.map(entryText), ']'],
    ),
    `OBJECTIVE = ${textOf(objective)}`,
    `SENSE = ${objectiveSign(model)}  # 1 to minimise, -1 to maximise`,
    SHOOTING,
  ];
  return { text: lines.join('\n'), diagnostics };
}

/** What the script cannot express, as errors, and what it expresses more loosely, as warnings. */
function shortfalls({ phases, constraints }: Model): Diagnostic[] {
  const found = new Map<string, Diagnostic>();
  const note = (severity: Diagnostic['severity'], message: string, span: Span): unknown =>
    found.set(`${span.line} ${message}`, { severity, message, span });
  const refuse = (what: string, span: Span): unknown =>
    note('error', `A CasADi script cannot express ${what}`, span);
  for (const { spacing, jumps, dynamics, span } of phases) {
    if (spacing) refuse(`\`${spacing.kind}\` nodes; give a fixed number`, spacing.span);
    if (jumps?.length) refuse('impulses', dynamics.find(({ kick }) => kick)?.span ?? span);
  }
  for (const { timing, scope, rows, span } of constraints) {
    if (timing) refuse('`at time`, `during`, `eventually` or `until`', span);
    else if (rows.some(({ among }) => among)) refuse('`one_of`', span);
    else if (scope.kind === 'continuous' && rows.some(({ relation }) => relation === '=='))
      note('warning', 'In the CasADi script, this equality holds only at the nodes', span);
  }
  return [...found.values()];
}

function tablesOf(model: Model, along: Expr): Record<string, Entry[]> {
  const values = model.parameters.flatMap(({ value }) => value);
  const given = new Map(parameterSymbols(model).map((symbol, i) => [symbol, values[i]]));
  const isFixed = (e: Expr): boolean => [...symbolsIn([e])].every((symbol) => given.has(symbol));
  const [first, last] = [pinsAt(model, 0, 0, isFixed), pinsAt(model, model.phases.length - 1, -1, isFixed)];
  const { graph } = model;

  function unknownEntry({ label, symbol, lower, upper, guess }: Unknown): Entry {
    const [low, high] = evaluate([lower, upper], given);
    const [hasLow, hasHigh] = [low > -NO_BOUND, high < NO_BOUND];
    const [from, to] = [first.get(symbol), last.get(symbol)];
    const line = from && to && graph.add(from, graph.mul(graph.sub(to, from), along));
    const offBound = low >= 0 ? low + Math.max(low, 1) : high + Math.min(high, -1);
    const inside = low < 0 && high > 0 ? 0 : hasLow && hasHigh ? (low + high) / 2 : offBound;
    return {
      name: pythonString(label),
      lower: hasLow ? lower : '-ca.inf',
      upper: hasHigh ? upper : 'ca.inf',
      guess: guess ?? line ?? from ?? to ?? inside,
    };
  }

  return {
    VARIABLES: model.variables.map(unknownEntry),
    STATES: model.states.map(unknownEntry),
    CONTROLS: model.controls.map((control) => ({
      ...unknownEntry(control),
      held: control.hold === 'constant' ? 'True' : 'False',
    })),
    PHASES: model.phases.map(({ start, end, nodes, dynamics }) => ({
      start,
      end,
      nodes,
      rates: dynamics.map(({ rate }) => rate),
    })),
    SAMPLES: model.samples.map(({ expr, phase, node }) => ({ of: expr, phase, node })),
    INTEGRALS: model.integrals.map(({ integrand, phases }) => ({ of: integrand, phases })),
    CONSTRAINTS: model.constraints.map((constraint) => constraintEntry(model, constraint)),
  };
}

/** The values that constraints fix at one node, by symbol. */
function pinsAt(model: Model, phase: number, node: number, isFixed: (e: Expr) => boolean): Map<Expr, Expr> {
  const count = model.phases[phase].nodes;
  const rows = model.constraints.flatMap(({ scope, rows }): Row[] =>
    scope.kind === 'nodes' &&
    scope.phase === phase &&
    scope.nodes !== 'all' &&
    scope.nodes.some((k) => nodeIndex(k, count) === nodeIndex(node, count))
      ? rows
      : [],
  );
  return new Map(
    rows
      .filter(({ relation, right }) => relation === '==' && isFixed(right))
      .map(({ left, right }) => [left, right]),
  );
}

function constraintEntry({ graph, phases }: Model, { label, scope, rows }: Constraint): Entry {
  const entry: Entry = { name: pythonString(label) };
  for (const [key, wanted] of Object.entries({ zero: '==', at_most_zero: '<=' })) {
    const gaps = rows
      .filter(({ relation }) => relation === wanted)
      .map(({ left, right }) => graph.sub(left, right));
    if (gaps.length > 0) entry[key] = gaps;
  }
  if (scope.kind === 'global') return entry;

  const count = phases[scope.phase].nodes;
  const indices = (nodes: number[]): number[] => nodes.map((node) => nodeIndex(node, count));
  entry.phase = scope.phase;
  if (scope.kind === 'continuous') {
    const [from, to] = indices([scope.from, scope.to]);
    return {
      ...entry,
      nodes: `range(${from}, ${scope.endsOpen ? to : to + 1})`,
      intervals: `range(${from}, ${to})`,
    };
  }
  if (scope.nodes === 'all' && !scope.except) return { ...entry, nodes: `range(${count})` };
  const skipped = new Set(indices(scope.except ?? []));
  const listed = scope.nodes === 'all' ? range(0, count) : indices(scope.nodes);
  return { ...entry, nodes: listed.filter((node) => !skipped.has(node)) };
}
