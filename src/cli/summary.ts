import { describeDate } from '../model/dates';
import { DAY } from '../model/time-scales';
import { factorOf } from '../model/units';
import { warningCodes } from '../result/assessment';
import type { ConstraintReport, Quality, Result, Value } from '../result/result';
import { measuredIn, scaledValue } from '../result/units';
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
  const isDate = (name: string): boolean => measuredIn(result, name).date ?? false;
  const inSI = (name: string, value: Value): Value => scaledValue(value, factorOf(measuredIn(result, name)));
  const timeText = (time: number): string =>
    result.epoch === 0 ? describeDate(time) : formatNumber(time, 4);
  const violated = constraints.filter((constraint) => constraint.violated);
  const active = constraints.filter((constraint) => constraint.active?.length && !constraint.violated);

  return [
    alignColumns(overview).map((line) => line.trimStart()),
    section(
      'Variables',
      Object.entries(result.variables).map(([name, value]) => [
        name,
        isDate(name) ? datesText(inSI(name, value)) : formatValue(value) + unitOf(name, ' '),
      ]),
    ),
    section(
      'These lines conflict',
      result.blame.map((line) => [`line ${line}`, sourceLine(inputs.source, line).trim()]),
    ),
    section(
      'Any one of these would end the conflict',
      (result.remedies ?? []).map(({ line, message }) => [`line ${line}`, message]),
    ),
    section(
      'Violated constraints',
      violated.map((constraint) => violationRow(constraint, timeText)),
    ),
    section(
      'Active constraints',
      active.map((constraint) => activityRow(constraint, timeText)),
    ),
    section(
      'Change of the optimum per unit of each parameter',
      Object.entries(result.multipliers?.parameters ?? {}).map(([name, value]) => [
        name,
        isDate(name)
          ? `${formatValue(scaledValue(value, DAY / factorOf(measuredIn(result, name))))} per day`
          : formatValue(value) + unitOf(name, ' per '),
      ]),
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

function datesText(value: Value): string {
  return Array.isArray(value) ? `[${shortList(value, datesText)}]` : `${describeDate(value)} UTC`;
}

function constraintRow({ line, label }: ConstraintReport, detail: string): string[] {
  return [`line ${line}`, label.replace(/\s+/g, ' '), detail];
}

function violationRow(constraint: ConstraintReport, timeText: (time: number) => string): string[] {
  const when = constraint.time === null ? '' : ` at t = ${timeText(constraint.time)}`;
  return constraintRow(
    constraint,
    `by ${formatNumber(constraint.violation, 3)}${constraint.unit ? ` ${constraint.unit}` : ''}${when}`,
  );
}

function activityRow(constraint: ConstraintReport, timeText: (time: number) => string): string[] {
  const spans = shortList(constraint.active ?? [], (span) => [...new Set(span.map(timeText))].join(' to '));
  return constraintRow(constraint, constraint.time === null ? '' : `t = ${spans}`);
}

function optimumRow({ objective, count, variables }: NonNullable<Result['optima']>[number]): string[] {
  const starts = `from ${count} ${count === 1 ? 'start' : 'starts'}`;
  return [
    formatNumber(objective, 10),
    starts,
    shortList(Object.entries(variables), ([name, value]) => `${name} = ${formatValue(value)}`),
  ];
}
