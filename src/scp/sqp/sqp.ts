import type { Evaluation } from '../../discretize/constraint-row';
import { objectiveSign } from '../../model/model';
import type { Algorithm, Ending, Progress } from '../../nlp/algorithm';
import { AccuracyControl } from './accuracy-control';
import type { SqpTask } from './context';
import { leastResidual, type Candidates } from './direction';
import type { Move } from './globalization/line-search';
import { Optimality } from './optimality';
import { DEFAULT_OPTIONS, type SqpOptions } from './options';
import type { Ingredients, Phase, PhaseSwitch } from './phase';
import { Restoration } from './restoration';
import { Restarts } from './safeguards/restarts';
import { SecondOrderTest } from './second-order';
import { Termination } from './termination';

/**
 * An elastic (Sl1QP) SQP method with the exact Hessian, proximal regularisation, a line search and feasibility
 * restoration. The numbers are those of the algorithm in docs/solver.md.
 */
function* iterate(task: SqpTask): Generator<Progress, Ending, void> {
  const [accuracy, termination] = [new AccuracyControl(task), new Termination(task)];
  const ingredients = {
    task,
    accuracy,
    termination,
    secondOrder: new SecondOrderTest(task),
    restarts: new Restarts(task),
  };
  let phase: Phase = new Optimality(ingredients, 0);
  let move: Move = { at: task.start, stepNorm: 0, note: '' };
  for (;;) {
    const { direction, lineSearch } = phase;
    // 1. Scaling, and 2. accuracy control.
    task.scaling.update(move.at, accuracy.isSettled(move.at) && !direction.elastic);
    const updated = accuracy.update(move.at, lineSearch.stepNorm);
    // 3. The QP subproblem.
    const { at, candidates } = direction.solveAmongObstacles(updated, lineSearch.stepNorm);
    const record = recordOf(task, phase, at, move, candidates);
    yield { at, record };
    phase.monitor.observe(record, direction.elastic, phase.restoring ? candidates?.violation : undefined);
    // 4. Termination, and 5. safeguards.
    let decision = phase.decide(at, candidates);
    move = { at, stepNorm: 0, note: '' };
    if (decision.kind === 'step') {
      // 6. Line search, and 7. penalty update.
      move = phase.step(decision.candidates);
      decision = phase.updatePenalty(move);
    }
    if (decision.kind === 'stop') return decision.ending;
    if (decision.kind === 'switch') phase = enter(ingredients, decision);
    move = { ...move, at: decision.from ?? move.at, note: decision.note };
    const unbounded = termination.unbounded(move.at, !direction.elastic);
    if (unbounded) return unbounded;
  }
}

/** The old phase's multipliers belong to another objective, so they are dropped. */
function enter(ingredients: Ingredients, { phase, restorations, note }: PhaseSwitch): Phase {
  ingredients.task.nlp.duals.reset();
  if (phase === 'optimality') return new Optimality(ingredients, restorations);
  return new Restoration(ingredients, restorations, note === 'restarted');
}

function recordOf(
  { nlp, scaling }: SqpTask,
  phase: Phase,
  at: Evaluation,
  { stepNorm, note }: Move,
  candidates: Candidates | undefined,
): Progress['record'] {
  return {
    objective: objectiveSign(nlp.program.model) * at.objective,
    ...scaling.infeasibility(at),
    optimality: candidates && !phase.restoring ? leastResidual(candidates).kktResidual : null,
    step: stepNorm,
    proximal: phase.regularization.weight,
    note,
  };
}

const CITATION = `@article{messerer2021survey,
  author = {Messerer, Florian and Baumg{\\"a}rtner, Katrin and Diehl, Moritz},
  title = {Survey of Sequential Convex Programming and Generalized {Gauss-Newton} Methods},
  journal = {ESAIM: Proceedings and Surveys},
  volume = {71},
  pages = {64--88},
  year = {2021}
}`;

export function sqp(options: SqpOptions): Algorithm {
  return { name: 'newton', citation: CITATION, run: (task) => iterate({ ...task, options }) };
}

/** The default algorithm, which `solver algorithm = newton` names. */
export const newton: Algorithm = sqp(DEFAULT_OPTIONS);
