import { Program } from '../discretize/program';
import type { Constraint, Model } from '../model/model';
import { atMost } from '../model/rows';
import type { Trajectory } from '../model/trajectory';
import type { Snapshot } from '../result/result';
import { Sampler } from '../simulate/sampler';
import { unsimulatedSnapshot } from '../simulate/unsimulated';
import { isConstant } from '../symbolic/expr';
import { Checker, type Verdict } from '../verify/checker';
import { dilate, type Dilated } from './events/dilation';
import { untimed, type EventNodes } from './events/event-nodes';
import type { EventSet } from './events/event-set';
import { Caps } from './presolve/caps';
import { TimedValues } from './presolve/timed-values';

const byModel = new WeakMap<Model, { checker: Checker; sampler: Sampler; caps: Caps }>();

/**
 * A model with a node for each event, compiled. The solver's model has no timings, has its caps as distances, and may
 * have a clock. The check and the results see the model as written, and no trace of the clock but the mesh.
 */
export class CompiledPass {
  readonly program: Program;
  readonly dilated?: Dilated;
  private readonly written: Model;
  private readonly timedValues: TimedValues;
  private readonly checker: Checker;
  private readonly sampler: Sampler;
  /** From the written constraints to the solver's. */
  private readonly counterparts: Map<Constraint | undefined, Constraint>;

  constructor(eventSet: EventSet, eventNodes: EventNodes, presolvesCaps: boolean) {
    const { model, places } = eventNodes;
    if (!byModel.has(model))
      byModel.set(model, { checker: new Checker(model), sampler: new Sampler(model), caps: new Caps(model) });
    const { checker, sampler, caps } = byModel.get(model)!;
    const moving = model.phases.map((_, phase) => isMoving(eventNodes, phase));
    const narrowed = untimed(eventSet, eventNodes).map((constraint) => constraint && asImposed(constraint));
    const plain: Model = {
      ...model,
      phases: model.phases.map((phase, p) => (moving[p] ? phase : { ...phase, mesh: places[p] })),
      constraints: [
        ...narrowed.flatMap((constraint) =>
          !constraint ? [] : presolvesCaps ? caps.asDistances(constraint) : constraint,
        ),
        ...keptOutside(eventSet, eventNodes),
      ],
    };
    this.timedValues = new TimedValues(
      plain,
      eventSet.events.flatMap(({ time }) => time ?? []),
    );
    if (moving.includes(true)) this.dilated = dilate(this.timedValues.model, eventNodes, moving);
    this.program = new Program(this.dilated?.model ?? this.timedValues.model);
    const kept = model.constraints.filter((_, i) => narrowed[i]);
    this.counterparts = new Map(kept.map((constraint, i) => [constraint, this.program.model.constraints[i]]));
    this.written = model;
    this.checker = checker;
    this.sampler = sampler;
  }

  /** The trajectory and floors are the solver's, here and below. */
  check(trajectory: Trajectory, parameters: Float64Array, floors: Float64Array): Verdict {
    const verdict = this.checker.check(
      this.asWritten(trajectory, parameters),
      parameters,
      this.floorsAsWritten(floors),
    );
    for (const finding of verdict.findings) finding.constraint &&= this.counterparts.get(finding.constraint);
    return verdict;
  }

  snapshot(trajectory: Trajectory, parameters: Float64Array, floors: Float64Array): Snapshot {
    const written = this.asWritten(trajectory, parameters);
    return this.sampler.snapshot(
      written,
      parameters,
      this.floorsAsWritten(floors),
      this.checker.simulationOf(written),
    );
  }

  unsimulated(trajectory: Trajectory, parameters: Float64Array): Snapshot {
    return unsimulatedSnapshot(this.written, this.asWritten(trajectory, parameters), parameters);
  }

  asWritten(trajectory: Trajectory, parameters: Float64Array): Trajectory {
    return this.timedValues.restored(this.undilated(trajectory), parameters);
  }

  private undilated(trajectory: Trajectory): Trajectory {
    if (!this.dilated) return trajectory;
    return {
      variables: trajectory.variables.subarray(0, this.written.variables.length),
      phases: trajectory.phases.map(({ mesh, states, controls }) => {
        let elapsed = 0;
        const times = mesh.map(
          (place, k) => k && (elapsed += (place - mesh[k - 1]) * controls[k - 1].at(-1)!),
        );
        return {
          mesh: elapsed > 0 ? times.map((time) => time / elapsed) : mesh,
          states: states.map((state) => state.subarray(0, -1)),
          controls: controls.map((control) => control.subarray(0, -1)),
        };
      }),
    };
  }

  private floorsAsWritten(floors: Float64Array): Float64Array {
    if (!this.dilated) return floors;
    const { states, controls, variables } = this.written;
    const [clock, pace] = [states.length, states.length + 1 + controls.length];
    return floors.filter((_, i) => i !== clock && i !== pace && i <= pace + variables.length);
  }
}

function asImposed(constraint: Constraint): Constraint {
  const { rows } = constraint;
  return rows.some(({ imposed }) => imposed)
    ? { ...constraint, rows: rows.map((row) => row.imposed ?? row) }
    : constraint;
}

/** Whether the phase's mesh depends on the parameters or the unknowns. */
function isMoving({ model, nodes }: EventNodes, phase: number): boolean {
  const { start, end, spacing } = model.phases[phase];
  if (spacing?.kind === 'adaptive') return true;
  return [...nodes].some(
    ([{ time }, at]) => at.phase === phase && ![time, start, end].every((e) => e && isConstant(e)),
  );
}

/** A window's end that is taken to be outside the time span must stay there. */
function keptOutside(eventSet: EventSet, { model, schedule, gaps }: EventNodes): Constraint[] {
  return schedule.flatMap(({ event: { time, span }, gap }): Constraint[] => {
    if (gaps[gap]) return [];
    const row = gap < 0 ? atMost(time!, model.phases[0].start) : atMost(model.phases.at(-1)!.end, time!);
    if (!eventSet.usesVariables([row.left, row.right])) return [];
    return [{ label: 'the end of the window', span, scope: { kind: 'global' }, rows: [row], options: {} }];
  });
}
