import type { Evaluation, EvaluationError } from '../../discretize/constraint-row';
import type { Transcription } from '../../discretize/transcription';
import type { Span } from '../../model/diagnostic';
import { nodeIndex } from '../../model/model';
import { when } from '../../model/wording';
import type { Task } from '../../nlp/algorithm';
import { unknownsOf } from '../../nlp/bounds';
import { evaluate } from '../../symbolic/evaluate';
import type { Expr } from '../../symbolic/expr';
import { findFault, type Fault } from '../../verify/fault';
import { ConstraintModel } from '../conflict/constraint-model';
import { isBlocked } from '../conflict/irreducible';
import { findStall, symbolsAt } from './stall';

const ADVICE = 'Give a guess, or bounds, inside its domain.';
/** In scales: a trial point that failed further from the last iterate than this did not hold it back. */
const NEARBY = 0.1;

/** Why the guess could not be evaluated: which expression, on which line, at which node. */
export function explainEvaluationError(
  nlp: Transcription,
  error: EvaluationError,
): { message: string; fault: Span } {
  const { layout, program } = nlp;
  const { model } = program;
  const { z, cause, phase, node, point } = error;
  const atNode = (phase: number, node: number): Map<Expr, number> =>
    symbolsAt(nlp, phase, layout.readPoint(z, phase, node, nlp.point));
  const place = (phase: number, node: number): string => `node ${node}${when(nlp.timeOf(z, phase, node))}`;
  const report = ({ span, text, cause }: Fault, where: string): { message: string; fault: Span } => ({
    message: `Line ${span.line}: ${text} is not a finite number ${where}: it comes to ${cause}. ${ADVICE}`,
    fault: span,
  });

  const index = z.subarray(0, layout.firstIntegral).findIndex((value) => !Number.isFinite(value));
  const unknown = index < 0 ? undefined : unknownsOf(nlp)[layout.component[index]];
  if (unknown) {
    const at = layout.nodes.flat().findIndex((node) => node.includes(index));
    const message = `Line ${unknown.span.line}: the guess of ${unknown.label} is not a finite number at node ${at}.`;
    return { message, fault: unknown.span };
  }

  const { dynamics, span: timeSpan } = model.phases[phase];
  const constraint = typeof cause === 'string' ? undefined : cause;
  let roots = constraint?.constraint?.rows.flatMap(({ left, right }) => [left, right]) ?? [];
  if (cause === 'objective') roots = [model.objective!.expr];
  else if (cause === 'dynamics' || cause.epigraph !== undefined)
    roots = [...dynamics.map(({ rate }) => rate), ...model.integrals.map(({ integrand }) => integrand)];

  if (cause === 'dynamics' || constraint?.phase !== undefined) {
    const onNode = findFault(model, roots, atNode(phase, node));
    if (onNode) return report(onNode, `in the guess, at ${place(phase, node)}`);
    const between = point && findFault(model, roots, symbolsAt(nlp, phase, point));
    if (between) return report(between, `in the guess, after ${place(phase, node)}`);
  } else {
    const symbols = atNode(0, 0);
    model.integrals.forEach(({ symbol }, j) => symbols.set(symbol, z[layout.firstIntegral + j]));
    for (const sample of model.samples) {
      const k = nodeIndex(sample.node, layout.meshes[sample.phase].length);
      const fault = findFault(model, [sample.expr], atNode(sample.phase, k));
      if (fault) return report(fault, `in the guess, at ${place(sample.phase, k)}`);
      symbols.set(sample.symbol, evaluate([sample.expr], atNode(sample.phase, k))[0]);
    }
    const fault = findFault(model, roots, symbols);
    if (fault) return report(fault, 'at the guess');
  }
  if (cause !== 'dynamics') {
    const { span } = constraint ?? model.objective!;
    return { message: `Line ${span.line} is not a finite number at the guess. ${ADVICE}`, fault: span };
  }
  const stall = findStall(nlp, error);
  const advice = `That is in the guess, after ${place(phase, node)}; another guess may keep clear of it.`;
  if (stall) return { message: `${stall.message} ${advice}`, fault: stall.fault };
  const fault = dynamics[0]?.span ?? timeSpan;
  const message =
    `Line ${fault.line}: the dynamics run away from the guess after ${place(phase, node)}, ` +
    'and cannot be integrated to the next node. Try more nodes or a calmer guess.';
  return { message, fault };
}

/** For a solve that ended at `at` with no trajectory: the pole or the switch that kept it from going on, if one did. */
export function explainStall(task: Task, at: Evaluation): { message: string; fault: Span } | undefined {
  const { nlp } = task;
  const error = nlp.evaluationError;
  const stall = error && findStall(nlp, error);
  if (!stall) return undefined;
  const isNearby = nlp.layout.nodes[error.phase][error.node]
    .subarray(0, nlp.layout.stateCount)
    .every((i) => Math.abs(error.z[i] - at.z[i]) <= NEARBY * nlp.scales[i]);
  // Where the constraints' tangents conflict, no better integrator would help.
  const isHeldBack = (stall.kind === 'pole' && isNearby) || !isBlocked(new ConstraintModel(task, at));
  return isHeldBack ? { message: stall.message, fault: stall.fault } : undefined;
}
