import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { peersPython, speedPath } from './setup';

/** A started process that answers one request at a time. After a rejection it is of no more use. */
export interface Service<Request, Response> {
  ask(request: Request, isTimed?: boolean): Promise<Response>;
  stop(): Promise<void>;
}

/** After this long with no answer to a job, a solver has failed. */
export const timeLimit = { seconds: Number(process.env.BENCH_TIMEOUT ?? 120) };
/** For a process to start and import, which a short limit must not cut. */
const START_SECONDS = 120;
/** Spinning BLAS threads only slow problems of this size. No compiled code may come from an earlier run. */
const PYTHON_SETTINGS = {
  OMP_NUM_THREADS: '1',
  OPENBLAS_NUM_THREADS: '1',
  JAX_ENABLE_COMPILATION_CACHE: 'false',
};

export async function inTime<T>(work: Promise<T>, seconds = timeLimit.seconds): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer in ${seconds} s`)), 1000 * seconds);
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}

/** The process writes a line when it is ready, and then a line of JSON for each that it reads. */
export async function startProcess<Request, Response>(
  command: string,
  args: string[],
  settings: Record<string, string> = {},
): Promise<Service<Request, Response>> {
  const child = spawn(command, args, { env: { ...process.env, ...settings } });
  const closed = new Promise((resolve) => child.on('close', resolve));
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  let complaints = '';
  child.stderr.on('data', (text: Buffer) => (complaints = (complaints + text.toString()).slice(-2000)));
  for (const emitter of [child, child.stdin]) emitter.on('error', (error) => (complaints += `\n${error}`));

  const stop = async (): Promise<void> => {
    child.kill('SIGKILL');
    await closed;
  };
  const read = async (seconds?: number): Promise<Response> => {
    try {
      const { done, value } = await inTime(lines.next(), seconds);
      if (!done) return JSON.parse(value) as Response;
      await closed;
      const said = complaints.trim().split('\n');
      throw new Error(child.signalCode ?? said.findLast((line) => /error/i.test(line)) ?? said.at(-1));
    } catch (error) {
      await stop();
      throw error;
    }
  };
  await read(START_SECONDS);
  const ask = (request: Request, isTimed = true): Promise<Response> => {
    child.stdin.write(`${JSON.stringify(request, withoutTypedArrays)}\n`);
    return read(isTimed ? undefined : START_SECONDS);
  };
  return { ask, stop };
}

export function startPython<Request, Response>(role: string): Promise<Service<Request, Response>> {
  return startProcess(peersPython(), ['-B', speedPath('peers', 'serve.py'), role], PYTHON_SETTINGS);
}

function withoutTypedArrays(_key: string, value: unknown): unknown {
  return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
}
