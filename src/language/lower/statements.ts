import type { Expr } from '../../symbolic/expr';
import { partsOf, type Value } from '../complex';
import { ALREADY_REPORTED, LanguageError } from '../errors';
import { checkTotal, Exhausted, limitMessage } from '../limits';
import type { Expression, Name, Statement, StatementOf } from '../syntax/ast';
import { rowOf, scalar } from '../tensor';
import { defineFunction } from './calls';
import { lowerConstraints } from './constraints';
import type { Context } from './context';
import { defineParameter, defineUnknown, defineValue, lowerGuess } from './declarations';
import { checkContinuous } from './discrete';
import { lowerDynamics, lowerJump } from './dynamics';
import { lowerEpoch, noteDatedSpan } from './epoch';
import { lowerExport } from './exports';
import { atDefaults, lowerAs, lowerValue, lowerInteger } from './expressions';
import { VARYING } from './facts';
import { GLOBAL, TIME_END } from './kinds';
import { lowerNodes } from './nodes';
import { lowerSetting } from './options';
import { defineOutput } from './outputs';
import { lowerPlot, lowerShow } from './scene';
import { Scope } from './scope';

export const TIME_SPAN = 'the time span';

export function lowerStatements(context: Context, scope: Scope, statements: readonly Statement[]): void {
  for (const statement of statements) {
    if (context.report.isFull) return;
    context.attempt(statement.span, () => {
      context.graph.charge(4);
      context.site = statement.span;
      lowerStatement(context, scope, statement);
    });
  }
}

function lowerStatement(context: Context, scope: Scope, statement: Statement): void {
  switch (statement.kind) {
    case 'title':
      context.timeline.outside.claim('the title', statement.span);
      context.draft.title = statement.title;
      return;
    case 'const':
    case 'let':
      return scope.declare(statement.target, () => defineValue(context, scope, statement));
    case 'param':
      return homeOf(scope, statement.target).declare(statement.target, () =>
        defineParameter(context, scope, statement),
      );
    case 'unknown':
      return homeOf(scope, statement.target).declare(statement.target, () =>
        defineUnknown(context, scope, statement),
      );
    case 'fn':
      return scope.declare(statement.target, () => defineFunction(context, scope, statement));
    case 'guess':
      return lowerGuess(context, scope, statement);
    case 'output':
      return scope.declare(statement.target, () => defineOutput(context, scope, statement));
    case 'next':
    case 'dynamics':
      return lowerDynamics(context, scope, statement);
    case 'jump':
      return lowerJump(context, scope, statement);
    case 'phase':
      return lowerPhase(context, scope, statement);
    case 'time':
      return lowerTime(context, scope, statement);
    case 'epoch':
      return lowerEpoch(context, scope, statement);
    case 'nodes':
      return lowerNodes(context, scope, statement);
    case 'objective':
      return lowerObjective(context, scope, statement);
    case 'constraints':
      return lowerConstraints(context, scope, statement);
    case 'for':
      return lowerLoop(context, scope, statement);
    case 'plot':
      return lowerPlot(context, scope, statement);
    case 'show':
      return lowerShow(context, scope, statement);
    case 'export':
      return lowerExport(context, scope, statement);
    case 'solver':
      return lowerSetting(context, scope, statement);
    case 'broken':
      return;
  }
}

/** What is constant in time belongs to the whole problem, even if a phase declares it. */
function homeOf(scope: Scope, target: Name): Scope {
  scope.checkFree(target);
  return scope.pass ? scope : scope.top;
}

function lowerTime(context: Context, scope: Scope, statement: StatementOf<'time'>): void {
  context.timeline.current.claim(TIME_SPAN, statement.span);
  const what = statement.start ? 'An end of the time span' : 'A duration';
  const lower = (e: Expression): Expr =>
    lowerAs(context, scope, e, { what, kind: TIME_END, shape: [], unit: 'time' }).elements[0];
  const start = statement.start ? lower(statement.start) : endOfPrevious(context);
  const written = lower(statement.end);
  const [end, length] = statement.start
    ? [written, context.graph.sub(written, start)]
    : [context.graph.add(start, written), written];
  context.facts.stamp([end, length], statement.span);
  const duration = context.defaultValue(length);
  if (duration !== undefined && duration <= 0) {
    throw new LanguageError(
      `Time must run forwards, but this span has length ${duration}${atDefaults(context, [length])}`,
    );
  }
  if (statement.start) noteDatedSpan(context, [statement.start, statement.end]);
  context.timeline.current.time = { start, end, span: statement.span };
}

/** Where `time for` starts: the first phase starts with the whole time span, or at 0. */
function endOfPrevious({ timeline: { phases, current, outside }, graph }: Context): Expr {
  const previous = phases[phases.indexOf(current) - 1];
  if (!previous) return outside.time?.start ?? graph.zero;
  if (previous.time) return previous.time.end;
  if (previous.isClaimed(TIME_SPAN)) throw ALREADY_REPORTED;
  throw new LanguageError(`This follows the phase \`${previous.header!.name}\`, which has no time span`);
}

function lowerPhase(context: Context, scope: Scope, { name, body, span }: StatementOf<'phase'>): void {
  const { timeline } = context;
  if (scope.parent)
    throw new LanguageError(`A phase cannot stand in ${scope.pass ? 'a loop' : 'another phase'}`);
  const section = timeline.phases.find(({ header }) => header?.span === span);
  if (!section) throw new Exhausted(limitMessage('phases'));
  context.attempt(name.span, () => timeline.outside.claim(`a phase named \`${name.name}\``, name.span));
  context.attempt(span, () => checkContinuous(context, 'A phase'));
  timeline.current = section;
  const inner = new Scope(scope);
  lowerStatements(context, inner, body);
  for (const name of inner.ownNames()) {
    const binding = inner.find(name)!;
    const isGlobal = binding.kind === 'value' && !(context.facts.uses(partsOf(binding.value)) & VARYING);
    scope.bequeath(name, isGlobal ? binding : undefined);
  }
  timeline.current = timeline.outside;
}

function lowerObjective(
  context: Context,
  scope: Scope,
  { sense, value, span }: StatementOf<'objective'>,
): void {
  context.timeline.outside.claim('the objective', span);
  const [expr] = lowerAs(context, scope, value, { what: 'The objective', kind: GLOBAL, shape: [] }).elements;
  context.draft.objective = { sense, expr, span };
}

interface Passes {
  count: number;
  at(pass: number): { value: Value; label: string };
}

function passesOf(context: Context, scope: Scope, { target, sequence }: StatementOf<'for'>): Passes {
  if (sequence.to) {
    const [first, last] = [sequence.from, sequence.to].map((e) =>
      lowerInteger(context, scope, e, 'An end of a range'),
    );
    return {
      count: Math.max(0, last - first + 1),
      at: (pass) => ({
        value: scalar(context.graph.constant(first + pass)),
        label: `${target.name} = ${first + pass}`,
      }),
    };
  }
  const array = lowerValue(context, scope, sequence.from);
  if (array.shape.length === 0) {
    throw new LanguageError(
      '`for` takes a range such as 0..4, or an array, but this is a scalar',
      sequence.span,
    );
  }
  context.graph.charge(array.elements.length);
  return {
    count: array.shape[0],
    at: (pass) => ({
      value: context.units.rearranged(array, rowOf(array, pass), (all) => rowOf(all, pass)),
      label: `${target.name}: row ${pass}`,
    }),
  };
}

function lowerLoop(context: Context, scope: Scope, loop: StatementOf<'for'>): void {
  const passes = passesOf(context, scope, loop);
  checkTotal('passes', (context.passes += passes.count));
  const failures = context.failures;
  // After an error, later passes would mostly repeat it.
  for (let pass = 0; pass < passes.count && context.failures === failures; pass++) {
    const { value, label } = passes.at(pass);
    const inner = new Scope(scope, scope.pass ? `${scope.pass}, ${label}` : label);
    inner.bind(loop.target, { kind: 'value', value });
    lowerStatements(context, inner, loop.body);
  }
}
