import type { Span } from '../../model/diagnostic';
import type { Model } from '../../model/model';
import type { Expr } from '../../symbolic/expr';
import { STATEMENT_KEYWORDS } from '../keywords';
import { Report } from '../report';
import type { Statement } from '../syntax/ast';
import { Context } from './context';
import { dynamicsOf } from './declarations';
import { MeteredGraph } from './metered-graph';
import { outlineOf, type Outline } from './outline';
import { Scope } from './scope';
import { lowerNodeCount, lowerStatements, TIME_SPAN } from './statements';

const DEFAULT_NODES = 30;
export const START_OF_TEXT: Span = { line: 1, column: 1, endLine: 1, endColumn: 1 };

/** Gives a model only if the report, which holds the parser's errors too, ends with none. */
export function lowerProgram(
  source: string,
  statements: readonly Statement[],
  report: Report,
): Model | undefined {
  const outline = outlineOf(statements);
  const { count, spent } = findNodeCount(statements, outline);
  const context = new Context(new MeteredGraph(spent), report, outline, count);
  lowerStatements(context, new Scope(), statements);
  if (!report.isFull) checkComplete(context, statements);
  return report.hasErrors ? undefined : assemble(context, source);
}

/** `N` may be used above the `nodes` line, so the declarations above that line get a trial run to find it. */
function findNodeCount(
  statements: readonly Statement[],
  outline: Outline,
): { count?: number; spent: number } {
  const statement = statements.find((candidate) => candidate.kind === 'nodes');
  if (!statement) {
    const isBroken = outline.broken.some(({ words }) => words[0] === 'nodes');
    return { count: isBroken ? undefined : DEFAULT_NODES, spent: 0 };
  }
  const trial = new Context(new MeteredGraph(), new Report(), outline);
  const scope = new Scope();
  if (statement.count.kind !== 'number') {
    const above = statements.slice(0, statements.indexOf(statement));
    lowerStatements(
      trial,
      scope,
      above.filter(({ kind }) => ['const', 'let', 'fn', 'param', 'unknown'].includes(kind)),
    );
  }
  let count: number | undefined;
  trial.attempt(statement.span, () => (count = lowerNodeCount(trial, scope, statement)));
  return { count, spent: trial.graph.spent };
}

/** Reports what is missing, unless a statement that did not parse may have been it. */
function checkComplete(context: Context, statements: readonly Statement[]): void {
  const { report, outline } = context;
  const keywords: readonly string[] = STATEMENT_KEYWORDS;
  const unrecognised = outline.broken.filter(
    ({ words }) => !keywords.includes(words[0]) || words[0] === 'for',
  );
  const perhapsDefined = new Set([
    ...context.excused,
    ...outline.broken.map(({ words }) => words[0]),
    ...unrecognised.flatMap(({ words }) => words),
  ]);
  for (const [name, { role, dynamics, span }] of context.declared) {
    if (role !== 'state' || dynamics || context.isClaimed(dynamicsOf(name)) || perhapsDefined.has(name))
      continue;
    report.error(`The state \`${name}\` has no dynamics; add a line \`${name}' = …\``, span);
  }

  const nodes = statements.find((statement) => statement.kind === 'nodes');
  if (nodes && context.knownNodeCount === undefined && !report.hasErrors) {
    report.error('The number of nodes cannot depend on `N`, which is that number', nodes.span);
  }
  // These have no line of their own, so they wait until the lines that are there are right.
  if (report.hasErrors) return;
  if (context.declared.size === 0) {
    report.error('There is nothing to solve for; declare a `state`, `control` or `variable`', START_OF_TEXT);
  } else if (!context.isClaimed(TIME_SPAN)) {
    report.error('The problem has no time span; add a line such as `time 0 to 1`', START_OF_TEXT);
  }
}

function assemble(context: Context, source: string): Model {
  const { graph, draft, time, tau } = context;
  const dynamics = [...context.declared.values()].flatMap((declared) => declared.dynamics ?? []);
  const roots: Expr[] = [
    ...draft.constraints.flatMap(({ rows }) => rows.flatMap(({ left, right }) => [left, right])),
    ...draft.quantities.flatMap(({ elements }) => elements),
    ...draft.scene.flatMap(({ args }) => args.flat()),
    ...(draft.objective ? [draft.objective.expr] : []),
  ];
  graph.release();
  return {
    ...draft,
    ...context.sampler.usedBy(roots),
    source,
    graph,
    origins: context.facts.origins,
    time,
    tau,
    phases: [{ ...context.timeSpan!, nodes: context.nodeCount, dynamics }],
  };
}
