import { signalsOf } from '../../model/exports';
import type { Model } from '../../model/model';
import type { Expr } from '../../symbolic/expr';
import { warnOfUnusedControls } from '../traps/controls';
import { warnOfStrictComparisons } from '../traps/strict-comparisons';
import { settleAlgebraic } from './algebraic';
import type { Context } from './context';
import { USES } from './facts';
import { settleGuesses } from './guesses';
import { hintAtFreeStarts } from './hints';
import { settleJumps, withImpulses } from './impulses';
import { checkOutputUses, resolveOutputs } from './outputs';
import { byPhase, linkPhases, phaseTimes, resolvePhases } from './phases';
import { reportSensitivities, withReported } from './sensitivity-reports';
import { SensitivityStarts } from './sensitivity-starts';
import { settleSteps, spanSteps } from './steps';

/** Makes the model of a text whose statements are all in order. What they mean together may yet be in error. */
export function assemble(context: Context, source: string): Model {
  const { graph, draft, time, tau, sampler } = context;
  checkOutputUses(context);
  warnOfUnusedControls(context);
  warnOfStrictComparisons(context);
  hintAtFreeStarts(context);
  if (context.declared.size === 0) addIdleState(context);
  settleJumps(context);
  const { firstStep } = context.outline;
  if (firstStep) spanSteps(context, firstStep);
  settleAlgebraic(context);
  resolveDerivatives(context);
  const outputs = resolveOutputs(context);
  const phases = resolvePhases(context);
  const reportedOnly = reportSensitivities(context, phases, outputs);
  startSensitivities(context);
  if (firstStep) settleSteps(context, phases[0]);
  linkPhases(context, phases);
  settleGuesses(context);
  const solved = sampler.usedBy([
    ...draft.constraints.flatMap(({ rows }) => rows.flatMap(({ left, right }) => [left, right])),
    ...(draft.objective ? [draft.objective.expr] : []),
  ]);
  const reported = sampler.usedBy([
    ...draft.quantities.flatMap(({ elements }) => elements),
    ...draft.scene.flatMap(({ args }) => args.flat()),
    ...signalsOf(draft).flatMap(({ elements }) => elements),
    ...outputs.flatMap(({ rates }) => rates),
  ]);
  const known = new Set([...solved.samples, ...solved.integrals]);
  const model = withImpulses(context, {
    ...draft,
    ...solved,
    afterwards: {
      outputs,
      samples: reported.samples.filter((sample) => !known.has(sample)),
      integrals: reported.integrals.filter((integral) => !known.has(integral)),
    },
    source,
    graph,
    origins: context.facts.origins,
    time,
    tau,
    phases,
  });
  model.ephemerisUses = context.ephemerisDates.settle(model);
  graph.release();
  return withReported(model, reportedOnly);
}

/** A solver needs an unknown, and a text may have only outputs. */
function addIdleState(context: Context): void {
  const { graph, draft, timeline, site } = context;
  const state = context.unknown('$idle', '$idle', 'state', site);
  draft.states.push(state);
  timeline.outside.dynamics.set(state.symbol, { expr: graph.zero, span: site });
  context.pinAtStart(state.symbol, graph.zero, site);
}

function resolveDerivatives(context: Context): void {
  const { derivatives, draft, facts, sampler, timeline } = context;
  const times = phaseTimes(context);
  const throughout = (elements: Expr[]): Expr[] => {
    if (!(facts.uses(elements) & USES.derivative)) return elements;
    const versions = timeline.phases.map((_, phase) => derivatives.resolve(elements, phase));
    return elements.map((_, i) =>
      byPhase(
        context,
        versions.map((version) => version[i]),
        times,
      ),
    );
  };
  for (const constraint of draft.constraints) {
    const { scope, rows } = constraint;
    const sides = rows.flatMap(({ left, right }) => [left, right]);
    if (scope.kind === 'global' || !(facts.uses(sides) & USES.derivative)) continue;
    const resolved = derivatives.resolve(sides, scope.phase);
    constraint.rows = rows.map((row, i) => ({
      ...row,
      left: resolved[2 * i],
      right: resolved[2 * i + 1],
    }));
  }
  sampler.resolveDerivatives();
  for (const item of [...draft.quantities, ...signalsOf(draft)]) item.elements = throughout(item.elements);
  for (const item of draft.scene) item.args = item.args.map(throughout);
}

function startSensitivities(context: Context): void {
  const { sensitivities } = context.derivatives;
  if (sensitivities.size === 0) return;
  const starts = new SensitivityStarts(context);
  for (const [state, { span }] of sensitivities)
    if (!context.outputs.has(state)) context.pinAtStart(state, starts.startOf(state), span);
}
