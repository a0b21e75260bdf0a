import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../src/cli/package-path';
import { startChromium } from './chromium';
import { objectiveFailure } from './known-optimum';
import { coldJob, DISCS } from './problems';
import type { Answer, Job, Reply, Run, Verdict } from './protocol';
import { startProcess, startPython, type Service } from './service';
import { bundle } from './setup';

export const TITLES = {
  node: 'Brachis, Node',
  chromium: 'Brachis, Chromium',
  other: 'Other checkout',
  ipopt: 'IPOPT, expanded',
  'ipopt-map': 'IPOPT, mapped',
  'ipopt-radau': 'IPOPT, Radau',
  'ipopt-best': 'IPOPT',
  fatrop: 'fatrop',
  openscvx: 'OpenSCvx',
};
export type Side = keyof typeof TITLES;
export const OURS: readonly Side[] = ['node', 'chromium'];
/** A ratio to a peer takes the fastest of its sides. */
const PEERS: readonly { name: string; sides: readonly Side[] }[] = [
  { name: 'Other checkout', sides: ['other'] },
  { name: 'OpenSCvx', sides: ['openscvx'] },
  { name: 'IPOPT', sides: ['ipopt', 'ipopt-map', 'ipopt-radau'] },
  { name: 'fatrop', sides: ['fatrop'] },
];

export function peersAmong(sides: readonly Side[]): typeof PEERS {
  return PEERS.filter((peer) => peer.sides.some((side) => sides.includes(side)));
}

/** A run that has been judged. It counts only if it has no `failure`. */
export type Checked = Omit<Run, 'answer'> & Partial<Verdict> & { failure: string };

/** One side's reply to one job. */
export interface Trial extends Omit<Reply, 'runs'> {
  side: Side;
  problem: string;
  runs: Checked[];
  /** Why there are no runs. */
  crash?: string;
  /** In a process of its own: how long that took to start and import. */
  startMs?: number;
}

export interface Choices {
  sides: Side[];
  /** Of the small problems. */
  problems: string[];
  /** All that the command line named. */
  names: string[];
  repeats: number;
  /** The folder of the side `other`. */
  against?: string;
  /** Whether `ipopt-best` tries every form, and not only the one that was fastest. */
  everyForm?: boolean;
}

/** A side that fails on a problem, or takes longer than this, runs it once. */
export const SLOW_MS = 4000;

type CheckRequest = Pick<Job, 'problem' | 'parameter'> & { answer: Answer };

/** Runs jobs on the sides, one at a time, and judges every answer. */
export class Bench {
  private readonly started = new Map<Side, Service<Job, Reply>>();
  private checker?: Service<CheckRequest, Verdict>;

  constructor(readonly choices: Choices) {}

  /** Those of the problems that were named, or all if none was. */
  among<T extends { name: string }>(problems: readonly T[]): T[] {
    const named = problems.filter(({ name }) => this.choices.names.includes(name));
    return named.length > 0 ? named : [...problems];
  }

  oursInNode(): Side[] {
    return this.choices.sides.includes('other') ? ['node', 'other'] : ['node'];
  }

  /** In a process that has already solved another problem, and is kept until `restart`. */
  async run(side: Side, job: Job): Promise<Trial> {
    // It compiles everything anew for each problem, so one slow run can give its time and its memory.
    if (side === 'openscvx') return this.runAlone(side, job);
    if (!this.started.has(side)) {
      const service = await this.start(side, false);
      this.started.set(side, service);
      const isOurs = OURS.includes(side) || side === 'other';
      await service.ask(isOurs ? { ...coldJob(DISCS), warmsUp: true } : coldJob('dubins'), false);
    }
    const trial = await this.trial(side, this.started.get(side)!, job);
    if (trial.crash !== undefined) await this.restart([side]);
    return trial;
  }

  /** In a process of its own, which has solved nothing. */
  async runAlone(side: Side, job: Job): Promise<Trial> {
    await bundle('library');
    const began = performance.now();
    const service = await this.start(side, true);
    const startMs = performance.now() - began;
    return { ...(await this.trial(side, service, job).finally(() => service.stop())), startMs };
  }

  /** A job that fails or is slow runs once. */
  async repeatAlone(side: Side, job: Job, repeats: number): Promise<Trial[]> {
    const first = await this.runAlone(side, job);
    const trials = [first];
    const [run] = first.runs;
    while (trials.length < repeats && run && !run.failure && run.ms < SLOW_MS)
      trials.push(await this.runAlone(side, job));
    return trials;
  }

  /** So that no solve can profit from an earlier one of the same problem. */
  async restart(sides: Side[] = [...this.started.keys()]): Promise<void> {
    for (const side of sides) {
      await this.started.get(side)?.stop();
      this.started.delete(side);
    }
  }

  async close(): Promise<void> {
    await this.restart();
    await this.checker?.stop();
  }

  private async trial(side: Side, service: Service<Job, Reply>, job: Job): Promise<Trial> {
    const { problem } = job;
    const reply = await service.ask(job).catch((error: Error) => ({ runs: [], crash: error.message }));
    const runs: Checked[] = [];
    for (const [k, { answer, ...run }] of reply.runs.entries()) {
      if (!answer) {
        const failure = !run.solved
          ? run.status
          : k === 0
            ? objectiveFailure(run.objective!, job.source, side === 'ipopt-best')
            : '';
        runs.push({ ...run, failure });
        continue;
      }
      this.checker ??= await startPython('check');
      const parameter = [job.parameter, ...job.moves][k];
      const verdict = await this.checker.ask({ problem, parameter, answer }, false);
      const failure = !run.solved ? run.status : verdict.passed ? '' : 'fails the check';
      runs.push({ ...run, ...verdict, failure });
    }
    const told = runs.slice(0, 3).map(({ ms, failure }) => `${ms.toFixed(1)} ms ${failure}`.trim());
    console.error(`${problem}, ${side}: ${'crash' in reply ? reply.crash : told.join(', ')}`);
    return { ...reply, side, problem, runs };
  }

  /** Alone, ours is the built library, as a user's program has it. Otherwise it is the engine, which can warm up. */
  private async start(side: Side, isAlone: boolean): Promise<Service<Job, Reply>> {
    if (side === 'chromium') return startChromium();
    if (side !== 'node' && side !== 'other') return startPython(side);
    const other = side === 'other' ? this.choices.against : undefined;
    const root = other ?? packagePath();
    const hasErrorBar = existsSync(join(root, 'src', 'engine', 'mesh', 'error-bar.ts'));
    const args = isAlone
      ? [await bundle('library'), root, String(hasErrorBar)]
      : [await bundle('node', other), join(root, 'clarabel-wasm', 'clarabel.wasm')];
    return startProcess(process.execPath, args);
  }
}

/** The list, begun at another place in each round, so that nothing always runs first. */
export function rotated<T>(list: readonly T[], round: number): T[] {
  return list.map((_, i) => list[(i + round) % list.length]);
}
