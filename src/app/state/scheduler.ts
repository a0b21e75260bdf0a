import type { Origin, Outcome, Progress } from '../../../workers/protocol';
import { solutionOf } from '../../formats/solution';
import type { Result, Value } from '../../result/result';
import { messageOf } from '../message-of';
import { WorkerLost, type Solver } from '../solver/client';
import { notify } from './notices';
import { writeParameters } from './parameters';
import { usePreferences } from './preferences';
import { useWorkbench, type Frame, type Project, type Run, type Work, type Workbench } from './store';

const TYPING_PAUSE_MS = 250;
/** A long solve keeps this many of its iterates: the guess, the latest, and more of the early ones than of the late. */
const MAX_FRAMES = 48;
const MOST_REFUSALS = 3;

const { getState, setState } = useWorkbench;

interface Job {
  /** With none, the text is only checked. */
  start?: 'cold' | 'warm';
  /** In place of the latest optimum, for a warm start. */
  origin?: Origin;
  /** The user cancelled it: it may still check the text, and its best iterate is shown. */
  cancelled?: boolean;
  /** The text has moved on: nothing of it is shown. */
  superseded?: boolean;
  /** Hands a drag's next values to the worker, so that it need not wait for a page that is busy drawing. */
  steer?(project: Project): void;
}

/** Decides when to check and solve, and writes what comes of it to the store. One job runs; at most one waits. */
export class Scheduler {
  private running?: Job;
  private waiting?: Job;
  private typing?: ReturnType<typeof setTimeout>;
  private runs = 0;
  /** The document whose latest optimum the worker holds. */
  private warmed?: number;

  constructor(private readonly solver: Solver) {}

  /** Replaces the document, and solves it from the answer that came with it, or else from its guess. */
  open({ solution, ...project }: Work): void {
    this.reset({ project, optimum: solution && { project, solution }, busy: true });
    this.enqueue({ start: solution ? 'warm' : 'cold' });
  }

  /** Replaces the document with an empty one, because the one asked for could not be opened. */
  openNothing(message: string): void {
    this.reset({ project: { source: '' }, busy: false, halt: { status: 'error', message } });
  }

  edit(change: Partial<Project>): void {
    this.supersede();
    setState({ project: { ...getState().project, ...change }, busy: true });
    const start = usePreferences.getState().live ? 'warm' : undefined;
    this.typing = setTimeout(() => this.enqueue({ start }), TYPING_PAUSE_MS);
  }

  /** Lets the running solve end, or a steady drag would never see a result. */
  drag(name: string, value: Value): void {
    const { project, dragging } = getState();
    if (!dragging) this.supersede();
    setState({
      project: { ...project, params: { ...project.params, [name]: value } },
      dragging: true,
      busy: true,
    });
    if (!this.running?.superseded) this.running?.steer?.(getState().project);
    this.enqueue({ start: 'warm' });
  }

  release(): void {
    if (!getState().dragging) return;
    this.supersede();
    setState({ dragging: false, busy: true });
    this.enqueue({ start: 'warm' });
  }

  solve(): void {
    this.supersede();
    this.enqueue({ start: 'cold' });
  }

  solveFrom(origin: Origin): void {
    this.supersede();
    // So that it is saved at once, and not only when it has been solved again.
    if ('solution' in origin)
      setState({
        optimum: { project: getState().project, solution: { ...origin.solution, objective: undefined } },
      });
    this.warmed = undefined;
    this.enqueue({ start: 'warm', origin });
  }

  setPaused(paused: boolean): void {
    setState({ paused });
    this.solver.setPaused(paused);
  }

  /** One more iteration; with no solve under way, a new one that waits at its guess. */
  step(): void {
    if (getState().paused) return this.solver.step();
    if (!getState().busy) this.solve();
    this.setPaused(true);
  }

  cancel(): void {
    setState({ paused: false });
    if (this.running) this.running.cancelled = true;
    this.solver.cancel(true);
    if (this.waiting || this.typing) this.enqueue({ start: 'warm', cancelled: true });
  }

  private reset(state: Pick<Workbench, 'project' | 'optimum' | 'busy' | 'halt'>): void {
    this.supersede();
    setState({ ...state, documentId: getState().documentId + 1, dragging: false, paused: false }, true);
  }

  private supersede(): void {
    clearTimeout(this.typing);
    this.typing = undefined;
    this.waiting = undefined;
    if (this.running) this.running.superseded = true;
    if (getState().paused) setState({ paused: false });
    this.solver.cancel();
  }

  private enqueue(job: Job): void {
    clearTimeout(this.typing);
    this.typing = undefined;
    this.waiting = job;
    setState({ busy: true });
    if (!this.running) void this.drain();
  }

  private async drain(): Promise<void> {
    while (this.waiting) {
      this.running = this.waiting;
      this.waiting = undefined;
      await this.attempt(this.running, 1);
    }
    this.running = undefined;
    setState({ busy: this.typing !== undefined, paused: false });
  }

  private async attempt(job: Job, retries: number): Promise<void> {
    try {
      const project = await this.check(job);
      if (!project || !job.start) return;
      if (job.cancelled) this.halt('cancelled', 'Stopped before the solve began.');
      else await this.run(job, project);
    } catch (error) {
      this.warmed = undefined;
      if (job.superseded) return;
      if (job.cancelled) this.halt('cancelled', 'Stopped by restarting the solver.');
      else if (error instanceof WorkerLost && retries > 0) await this.attempt(job, retries - 1);
      else this.halt('failed', `The solver broke down: ${messageOf(error)}`);
    }
  }

  private halt(status: 'cancelled' | 'failed', message: string): void {
    setState({ halt: { status, message } });
  }

  /** Checks the text and writes pending values into it. Gives the project if it is fit to solve. */
  private async check(job: Job): Promise<Project | undefined> {
    const before = getState();
    const { source, files } = before.project;
    // A drag changes no text.
    const sound = !before.halt && !before.checked?.diagnostics.some(({ severity }) => severity === 'error');
    if (before.dragging && sound && before.outline?.source === source) return before.project;
    const { diagnostics, outline } = await this.solver.check({ source, files });
    if (job.superseded) return undefined;
    setState({ checked: { source, diagnostics }, outline: outline ?? getState().outline, halt: undefined });
    if (!outline) return undefined;

    const { project, dragging } = getState();
    if (dragging || !project.params) return project;
    const written = writeParameters(outline, project.params);
    if (written.refusals.length > 0) {
      const text = `Some of the link's values were not used: ${written.refusals.slice(0, MOST_REFUSALS).join('; ')}.`;
      notify({ topic: 'opening', tone: 'error', text });
    }
    const rewritten = { source: written.source, files: project.files };
    const { optimum } = getState();
    setState({
      project: rewritten,
      optimum: optimum?.project === project ? { ...optimum, project: rewritten } : optimum,
    });
    return this.check(job);
  }

  private async run(job: Job, project: Project): Promise<void> {
    const { source } = project;
    const { documentId, dragging, paused, optimum } = getState();
    const warm = job.start === 'warm';
    const kept = warm && optimum && this.warmed !== documentId ? { solution: optimum.solution } : undefined;
    const origin = job.origin ?? kept;
    const pulled = origin !== undefined && 'pull' in origin;
    let run: Run = { id: ++this.runs, cold: !origin && !(warm && optimum), pulled, records: [], frames: [] };
    this.solver.setPaused(paused);
    // Under a drag the views go from result to result.
    const request = { ...project, warm, origin, documentId, watched: !dragging };
    const turns = [project];
    if (dragging)
      job.steer = (next): void => this.solver.steer({ turn: turns.push(next) - 1, params: next.params });
    const show = (outcome: Outcome): void => {
      if (job.superseded) return;
      if ('errors' in outcome) return setState({ checked: { source, diagnostics: outcome.errors } });
      const { result, limits, turn } = outcome;
      const isOptimum = result.status === 'optimal';
      if (isOptimum) this.warmed = documentId;
      setState({
        ...(isOptimum && { optimum: { project: turns[turn], solution: solutionOf(result) } }),
        solved: { project: turns[turn], result, limits },
        run: withResult(run, result),
      });
    };
    const outcome = await this.solver.solve(request, (report) => {
      if ('outcome' in report) return show(report.outcome);
      run = withProgress(run, report);
      if (!job.superseded) setState({ run });
    });
    show(outcome);
    // The drag's latest values have been solved for already.
    if (dragging && !job.superseded && turns[outcome.turn] === getState().project) this.waiting = undefined;
  }
}

function withProgress(run: Run, { record, snapshot }: Progress): Run {
  const kept = run.frames.length < MAX_FRAMES ? run.frames : run.frames.toSpliced(leastMissed(run.frames), 1);
  return {
    ...run,
    records: [...run.records, record],
    frames: snapshot ? [...kept, { iteration: record.iteration, snapshot }] : run.frames,
  };
}

/** The replay ends on the last iteration, even if drawing it was skipped. The views tell a frame from the result by identity. */
function withResult(run: Run, result: Result): Run {
  const record = result.history.at(-1);
  const isMissing = record && run.frames.length > 0 && run.frames.at(-1)!.iteration < record.iteration;
  const { frames } = isMissing ? withProgress(run, { id: run.id, record, snapshot: { ...result } }) : run;
  return { ...run, frames, records: result.history, result };
}

/** The inner frame whose neighbours are nearest to each other, for how late in the solve they come. */
function leastMissed(frames: readonly Frame[]): number {
  const gaps = frames
    .slice(1, -1)
    .map(({ iteration }, k) => (frames[k + 2].iteration - frames[k].iteration) / Math.sqrt(iteration + 1));
  return 1 + gaps.indexOf(Math.min(...gaps));
}
