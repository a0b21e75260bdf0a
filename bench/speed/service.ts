import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { peersPython, speedPath } from './setup';

/** A started process that answers one request at a time. After a rejection it is of no more use. */
export interface Service<Request, Response> {
  ask(request: Request): Promise<Response>;
  stop(): Promise<void>;
}

const MOST_SECONDS = Number(process.env.BENCH_TIMEOUT ?? 120);
/** Spinning BLAS threads only slow problems of this size. No compiled code may come from an earlier run. */
const PYTHON_SETTINGS = {
  OMP_NUM_THREADS: '1',
  OPENBLAS_NUM_THREADS: '1',
  JAX_ENABLE_COMPILATION_CACHE: 'false',
};

export async function inTime<T>(work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer in ${MOST_SECONDS} s`)), 1000 * MOST_SECONDS);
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
  const read = async (): Promise<Response> => {
    try {
      const { done, value } = await inTime(lines.next());
      if (!done) return JSON.parse(value) as Response;
      await closed;
      const said = complaints.trim().split('\n');
      throw new Error(child.signalCode ?? said.findLast((line) => /error/i.test(line)) ?? said.at(-1));
    } catch (error) {
      await stop();
      throw error;
    }
  };
  await read();
  const ask = (request: Request): Promise<Response> => {
    child.stdin.write(`${JSON.stringify(request, withoutTypedArrays)}\n`);
    return read();
  };
  return { ask, stop };
}

export function startPython<Request, Response>(role: string): Promise<Service<Request, Response>> {
  return startProcess(peersPython(), ['-B', speedPath('peers', 'serve.py'), role], PYTHON_SETTINGS);
}

function withoutTypedArrays(_key: string, value: unknown): unknown {
  return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
}
