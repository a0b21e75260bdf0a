import { warningCodes } from '../result/assessment';
import type { ConstraintReport, Quality, Result, Value } from '../result/result';
import { measuredIn } from '../result/units';
import { sourceLine } from './diagnostics';
import { alignColumns, formatNumber } from './terminal';

/** The summary is for reading; the JSON result has everything. */
const MOST_ROWS = 20;
const MOST_ITEMS = 8;
/** How many times as many intervals are suggested for a mesh that is too coarse. */
const REFINEMENT = 4;

export function summarize(result: Result): string {
  const { constraints, inputs, timing } = result;
  const milliseconds = (value: number): string => `${Math.round(value)} ms`;
  const overview = [
    ['status', `${result.status}: ${result.message}`],
    ['objective', formatNumber(result.objective, 10)],
    ...(result.quality ? qualityRows(result.quality, result.status) : []),
    ['iterations', String(result.iterations)],
    [
      'time',
      `compile ${milliseconds(timing.compileMs)}, solve ${milliseconds(timing.solveMs)}, check ${milliseconds(timing.verifyMs)}`,
    ],
  ];
  const unitOf = (name: string, lead: string): string => {
    const { unit } = measuredIn(result, name);
    return unit ? lead + unit.name : '';
  };
  const violated = constraints.filter((constraint) => constraint.violated);
  const active = constraints.filter((constraint) => constraint.active?.length && !constraint.violated);

  return [
    alignColumns(overview).map((line) => line.trimStart()),
    section(
      'Variables',
      valueRows(result.variables, (name) => unitOf(name, ' ')),
    ),
    section(
      'These lines conflict',
      result.blame.map((line) => [`line ${line}`, sourceLine(inputs.source, line).trim()]),
    ),
    section(
      'Any one of these would end the conflict',
      (result.remedies ?? []).map(({ line, message }) => [`line ${line}`, message]),
    ),
    section('Violated constraints', violated.map(violationRow)),
    section('Active constraints', active.map(activityRow)),
    section(
      'Change of the optimum per unit of each parameter',
      valueRows(result.multipliers?.parameters ?? {}, (name) => unitOf(name, ' per ')),
    ),
    section('Optima found', (result.optima ?? []).map(optimumRow)),
    section(
      'Warnings',
      result.warnings.map(({ line, message, code }) => [
        `line ${line}`,
        code ? `${message} [${code}]` : message,
      ]),
    ),
    warningCodes(result).includes('mesh') ? [refinementOffer(result)] : [],
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

function qualityRows({ scope, objectiveError, flight }: Quality, status: Result['status']): string[][] {
  const rows: string[][] = [];
  if (typeof objectiveError === 'number')
    rows.push(['error bar', `${formatNumber(objectiveError, 2)}, estimated against a far finer mesh`]);
  if (status === 'optimal' || status === 'infeasible') {
    const local = status === 'optimal' ? 'a better optimum' : 'a trajectory';
    rows.push([
      'scope',
      scope === 'global'
        ? 'global: the problem is convex, so this is proved'
        : `local: another guess may lead to ${local}`,
    ]);
  }
  if (flight) {
    const misses = shortList(
      Object.entries(flight.miss),
      ([name, miss]) => `${name} ${formatNumber(miss, 2)}`,
    );
    const verdict = flight.holds ? 'keeps every constraint' : 'breaks a constraint';
    rows.push(['flight', misses ? `${verdict}; largest distance from the answer: ${misses}` : verdict]);
  }
  return rows;
}

function refinementOffer({ nodes }: Result): string {
  const finer = REFINEMENT * (nodes.time.length - 1) + 1;
  return `To refine the mesh, solve again with --nodes auto, or with a number, such as --nodes ${finer}.`;
}

function section(heading: string, rows: string[][]): string[] {
  if (rows.length === 0) return [];
  const omitted = rows.length > MOST_ROWS ? [`  and ${rows.length - MOST_ROWS} more`] : [];
  return [heading, ...alignColumns(rows.slice(0, MOST_ROWS)), ...omitted];
}

function shortList<T>(items: readonly T[], format: (item: T) => string): string {
  return [...items.slice(0, MOST_ITEMS).map(format), ...(items.length > MOST_ITEMS ? ['...'] : [])].join(
    ', ',
  );
}

export function formatValue(value: Value): string {
  return Array.isArray(value) ? `[${shortList(value, formatValue)}]` : formatNumber(value);
}

function valueRows(values: Record<string, Value>, suffix?: (name: string) => string): string[][] {
  return Object.entries(values).map(([name, value]) => [name, formatValue(value) + (suffix?.(name) ?? '')]);
}

function constraintRow({ line, label }: ConstraintReport, detail: string): string[] {
  return [`line ${line}`, label.replace(/\s+/g, ' '), detail];
}

function violationRow(constraint: ConstraintReport): string[] {
  const when = constraint.time === null ? '' : ` at t = ${formatNumber(constraint.time, 4)}`;
  return constraintRow(
    constraint,
    `by ${formatNumber(constraint.violation, 3)}${constraint.unit ? ` ${constraint.unit}` : ''}${when}`,
  );
}

function activityRow(constraint: ConstraintReport): string[] {
  const spans = shortList(constraint.active ?? [], (span) =>
    [...new Set(span.map((t) => formatNumber(t, 4)))].join(' to '),
  );
  return constraintRow(constraint, constraint.time === null ? '' : `t = ${spans}`);
}

function optimumRow({ objective, count, variables }: NonNullable<Result['optima']>[number]): string[] {
  const starts = `from ${count} ${count === 1 ? 'start' : 'starts'}`;
  return [formatNumber(objective, 10), starts, shortList(valueRows(variables), (row) => row.join(' = '))];
}
