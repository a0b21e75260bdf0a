import type { Subject } from '../src/analysis/service';
import { Flights, type Flight, type FlightOptions } from '../src/batch/flights';
import { ClosedLoop } from '../src/batch/mpc';
import { MpcLog, runLoop, type Ending, type MpcRecord } from '../src/batch/mpc-record';
import type { MpcOptions } from '../src/batch/mpc-types';
import { Sweep, type CaseRecord, type SweepPlan } from '../src/batch/sweep';
import type { ConicSolver } from '../src/conic/solver';
import { compile, type Problem } from '../src/engine/problem';
import type { Snapshot } from '../src/result/result';
import { isStreamable } from './outline';
import type { Text } from './protocol';
import { sketchOf, sketchOfPlant } from './sketch';

/** Of a closed loop's plans, about this many are drawn. */
const MOST_PLANS = 30;
const MOST_FLIGHTS = 50;
const REPORT_EVERY_MS = 250;

export type LoopOptions = Pick<MpcOptions, 'steps' | 'period' | 'shrink'> &
  Required<Pick<MpcOptions, 'params' | 'plantParams'>>;

export interface Loop {
  record: MpcRecord;
  plant: Snapshot;
  plans: Snapshot[];
}

export interface Spread {
  /** Of the first few. */
  sketches: Snapshot[];
  misses: Flight['miss'][];
}

/** Each rejects with a message for users. */
export interface BatchService {
  /** Gives the number of cases. */
  planSweep(text: Text, plan: SweepPlan): Promise<number>;
  /** Of the sweep last planned. Only an optimal case of a problem that is not too large has a sketch. */
  solveCase(index: number, drawn: boolean): Promise<{ record: CaseRecord; sketch?: Snapshot }>;
  /** Reports the flights so far, now and then. */
  fly(subject: Subject, count: number, options: FlightOptions, report: (spread: Spread) => void): Spread;
  /** Reports the loop so far, now and then, as it would stand if it were cancelled there. */
  closeLoop(text: Text, options: LoopOptions, report: (loop: Loop) => void): Promise<Loop>;
}

export function problemOf({ source, files }: Text): Problem {
  const { problem, diagnostics } = compile(source, files);
  if (!problem) throw new Error(diagnostics[0].message);
  return problem;
}

export function createBatchService(loadConic: () => Promise<ConicSolver>): BatchService {
  let planned: { sweep: Sweep; drawable: boolean };
  return {
    async planSweep(text, plan): Promise<number> {
      const problem = problemOf(text);
      const sweep = new Sweep(problem, plan, { conic: await loadConic() });
      planned = { sweep, drawable: isStreamable(problem.model) };
      return sweep.cases.count;
    },

    async solveCase(index, drawn): ReturnType<BatchService['solveCase']> {
      let sketch: Snapshot | undefined;
      const record = await planned.sweep.solve(index, (result) => {
        if (drawn && planned.drawable && result.status === 'optimal') sketch = sketchOf(result);
      });
      return { record, sketch };
    },

    fly(subject, count, options, report): Spread {
      const { model } = problemOf(subject);
      const flights = new Flights(model, subject.result, options);
      const spread: Spread = { sketches: [], misses: [] };
      let reported = performance.now();
      for (let index = 0; index < count; index++) {
        const { path, params, miss } = flights.fly(index);
        spread.misses.push(miss);
        if (index < MOST_FLIGHTS && isStreamable(model))
          spread.sketches.push(
            sketchOf(sketchOfPlant(model, path, { ...params, ...subject.result.variables })),
          );
        if (performance.now() - reported < REPORT_EVERY_MS) continue;
        report(spread);
        reported = performance.now();
      }
      return spread;
    },

    async closeLoop(text, options, report): Promise<Loop> {
      const { model } = problemOf(text);
      const { params, plantParams } = options;
      const log = new MpcLog();
      const plans: Snapshot[] = [];
      const loopAt = (ending: Ending): Loop => {
        const trajectory = log.trajectory();
        const inputs = { source: model.source, params, plantParams };
        return {
          record: { format: 'brachis-mpc', version: 1, ...ending, steps: log.steps, trajectory, inputs },
          plant: sketchOfPlant(model, trajectory, { ...params, ...plantParams }),
          plans,
        };
      };
      const stride = isStreamable(model) ? Math.ceil(options.steps / MOST_PLANS) : Infinity;
      let reported = -Infinity;
      const loop = new ClosedLoop(model, options, { conic: await loadConic() });
      const ending = await runLoop(loop, new AbortController().signal, (step) => {
        if (step.move?.plan === step.result && log.steps.length % stride === 0)
          plans.push(sketchOf(step.result));
        log.add(step);
        if (performance.now() - reported < REPORT_EVERY_MS) return;
        report(loopAt({ ending: 'stopped', message: 'Cancelled.' }));
        reported = performance.now();
      });
      return loopAt(ending);
    },
  };
}
