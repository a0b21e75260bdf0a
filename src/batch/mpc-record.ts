import { assessmentOf, type Assessment } from '../result/assessment';
import type { Series, Status, Value } from '../result/result';
import { figure } from '../model/wording';
import type { ClosedLoop } from './mpc';
import type { MpcStep } from './mpc-types';
import { PlantFailure } from './plant';

export interface StepSummary extends Assessment {
  time: number;
  status: Status;
  objective: number;
  iterations: number;
}

/** A whole closed loop, as `brachis mpc` writes it. */
export interface MpcRecord {
  format: 'brachis-mpc';
  version: 1;
  /** `completed` after the steps asked for; `arrived` at the end of a shrinking horizon; `stopped` early, and `message` says why. */
  ending: 'completed' | 'arrived' | 'stopped';
  message: string;
  steps: StepSummary[];
  /** The plant's states and the controls at the start of each period, and at the end of the last. */
  trajectory: Series;
  inputs: { source: string; params: Record<string, Value>; plantParams: Record<string, Value> };
}

/** Keeps of each step only what the record needs: a plan is far larger. */
export class MpcLog {
  readonly steps: StepSummary[] = [];
  private readonly points: { time: number; values: Record<string, Value> }[] = [];

  add({ time, state, result, move }: MpcStep): void {
    const { status, objective, iterations } = result;
    this.steps.push({ time, status, objective, iterations, ...assessmentOf(result) });
    if (!move) return;
    // The last period's end is this one's start, and the new controls stand for that time.
    this.points.pop();
    this.points.push(
      { time, values: { ...state, ...move.controlAt(time) } },
      { time: move.until, values: { ...move.reached, ...move.controlAt(move.until) } },
    );
  }

  trajectory(): Series {
    const { points } = this;
    const names = Object.keys(points[0]?.values ?? {});
    return {
      time: points.map(({ time }) => time),
      values: Object.fromEntries(names.map((name) => [name, points.map(({ values }) => values[name])])),
    };
  }
}

export type Ending = Pick<MpcRecord, 'ending' | 'message'>;

/** Runs a loop until it ends, and says how it did. */
export async function runLoop(
  loop: ClosedLoop,
  signal: { readonly aborted: boolean },
  onStep: (step: MpcStep) => void,
): Promise<Ending> {
  try {
    for await (const step of loop.steps()) {
      if (signal.aborted) return { ending: 'stopped', message: 'Cancelled.' };
      onStep(step);
      if (!step.move)
        return {
          ending: 'stopped',
          message: `No plan covers t = ${figure(step.time, 7)}. ${step.result.message}`,
        };
    }
  } catch (error) {
    if (error instanceof PlantFailure) return { ending: 'stopped', message: error.message };
    throw error;
  }
  return loop.arrived
    ? { ending: 'arrived', message: 'The last plan was followed to its final time.' }
    : { ending: 'completed', message: 'Every period was run.' };
}
