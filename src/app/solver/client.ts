import { proxy, wrap, type Remote } from 'comlink';
import type {
  Checked,
  Outcome,
  Report,
  SolveRequest,
  SolverApi,
  Steer,
  Text,
} from '../../../workers/protocol';
import { messageOf } from '../message-of';

/**
 * How long a worker has to answer, counted in ticks so that a stall of the page is not held against it. A new worker
 * starts cold, so an edit waits three seconds for the old one. Stop does not.
 */
const PATIENCE = { ticks: 12, ticksAtStop: 3, tickMs: 250 };

/** Not a fault: one iteration of a large problem can outlast the wait. */
const TOO_BUSY_TO_STOP = 'it did not answer a request to stop';

/** The worker broke during a call. The next call gets a new one. */
export class WorkerLost extends Error {}

export interface Solver {
  check(text: Text): Promise<Checked>;
  solve(request: Omit<SolveRequest, 'id'>, onReport: (report: Report) => void): Promise<Outcome>;
  steer(steer: Omit<Steer, 'id'>): void;
  cancel(isUrgent?: boolean): void;
  setPaused(paused: boolean): void;
  step(): void;
}

interface Connection {
  worker: Worker;
  api: Remote<SolverApi>;
}

/** The page's end of the solver worker, which it watches and replaces. One call at a time. */
export class SolverClient implements Solver {
  private connection?: Connection;
  private call?: {
    reject(error: WorkerLost): void;
    cancellable: boolean;
    deadline?: number;
    ticksLeft?: number;
  };
  private listener?: { id: number; onReport(report: Report): void };
  private solves = 0;

  constructor(private readonly onLost: (reason: string) => void) {}

  async check(text: Text): Promise<Checked> {
    const { connection } = this;
    if (!connection) return this.checkOnNewWorker(text);
    const pong = this.watch(connection, connection.api.ping(), false);
    this.setDeadline(connection, 'it did not answer');
    await pong;
    return this.watch(connection, connection.api.check(text), true);
  }

  async solve(request: Omit<SolveRequest, 'id'>, onReport: (report: Report) => void): Promise<Outcome> {
    const connection = this.connection ?? (await this.connect());
    const id = ++this.solves;
    this.listener = { id, onReport };
    try {
      return await this.watch<Outcome>(connection, connection.api.solve({ ...request, id }), true);
    } finally {
      this.listener = undefined;
    }
  }

  steer(steer: Omit<Steer, 'id'>): void {
    if (this.listener) void this.connection?.api.steer({ ...steer, id: this.listener.id });
  }

  cancel(isUrgent = false): void {
    if (!this.connection || !this.call?.cancellable) return;
    void this.connection.api.cancel();
    this.setDeadline(this.connection, TOO_BUSY_TO_STOP, isUrgent ? PATIENCE.ticksAtStop : PATIENCE.ticks);
  }

  setPaused(paused: boolean): void {
    void this.connection?.api.setPaused(paused);
  }

  step(): void {
    void this.connection?.api.step();
  }

  /** Each reply waits for the page, which is busy loading its views, so the text follows the start at once. */
  private async checkOnNewWorker(text: Text): Promise<Checked> {
    const connecting = this.connect();
    const checked = this.connection?.api.check(text);
    // It is watched below, unless the start fails first.
    checked?.catch(() => {});
    return this.watch(await connecting, checked!, true);
  }

  private async connect(): Promise<Connection> {
    const worker = new Worker(new URL('../../../workers/solver.worker.ts', import.meta.url), {
      type: 'module',
    });
    const connection = { worker, api: wrap<SolverApi>(worker) };
    this.connection = connection;
    worker.addEventListener('error', (event) => {
      event.preventDefault();
      this.lose(connection, event.message || 'its script could not be loaded');
    });
    const forward = proxy((report: Report): void => {
      if (report.id === this.listener?.id) this.listener.onReport(report);
    });
    const { lock } = await this.watch(connection, connection.api.start(forward), false);
    if (lock) void navigator.locks.request(lock, () => this.lose(connection, 'its worker died'));
    return connection;
  }

  private watch<T>(connection: Connection, answer: Promise<T>, cancellable: boolean): Promise<T> {
    return new Promise((resolve, reject) => {
      this.call = { reject, cancellable };
      answer.then(
        (value) => {
          if (connection === this.connection) this.endCall();
          resolve(value);
        },
        (error: unknown) => this.lose(connection, messageOf(error)),
      );
    });
  }

  private setDeadline(connection: Connection, reason: string, ticks = PATIENCE.ticks): void {
    const { call } = this;
    if (!call) return;
    call.ticksLeft = Math.min(call.ticksLeft ?? ticks, ticks);
    call.deadline ??= window.setInterval(() => {
      if (--call.ticksLeft! <= 0) this.lose(connection, reason);
    }, PATIENCE.tickMs);
  }

  private endCall(): void {
    window.clearInterval(this.call?.deadline);
    this.call = undefined;
  }

  private lose(connection: Connection, reason: string): void {
    if (connection !== this.connection) return;
    connection.worker.terminate();
    this.connection = undefined;
    this.call?.reject(new WorkerLost(reason));
    this.endCall();
    if (reason !== TOO_BUSY_TO_STOP) this.onLost(reason);
  }
}
