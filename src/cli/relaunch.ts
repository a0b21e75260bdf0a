import { constants } from 'node:os';
import { addressSpaceLimit } from '../node/address-space';
import { REPEAT_MS } from './sigint';

const NO_GUARD_REGIONS = '--disable-wasm-trap-handler';
const WASM_PAGE = 65536;
const MOST_PAGES = 65536;
/** A memory reserves all that it may grow to, and a solve has two that grow. */
const SHARE_FOR_EACH_MEMORY = 0.2;

/**
 * V8 reserves 10 GB of addresses around each WebAssembly memory, which `ulimit -v` counts. Only a flag at Node's start
 * turns that off. These are the flags to start again with; there are none if this process will do.
 */
export function relaunchFlags(): string[] {
  const limit = addressSpaceLimit();
  if (limit === Infinity || process.execArgv.includes(NO_GUARD_REGIONS)) return [];
  if (!process.allowedNodeEnvironmentFlags.has(NO_GUARD_REGIONS)) return [];
  const pages = Math.floor((SHARE_FOR_EACH_MEMORY * limit) / WASM_PAGE);
  return [NO_GUARD_REGIONS, ...(pages < MOST_PAGES ? [`--wasm-max-mem-pages=${pages}`] : [])];
}

/** Runs the same command in a new Node, passes signals on to it, and ends as it does. */
export async function relaunch(flags: readonly string[]): Promise<void> {
  const { spawn } = await import('node:child_process');
  const child = spawn(process.execPath, [...flags, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: 'inherit',
    // The C library would reserve 64 MB for each thread.
    env: { MALLOC_ARENA_MAX: '1', ...process.env },
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    let last = -Infinity;
    process.on(signal, () => {
      if (performance.now() - last > REPEAT_MS) child.kill(signal);
      last = performance.now();
    });
  }
  await new Promise<void>((resolve, reject) => {
    child.on('error', reject).on('exit', (code, signal) => {
      process.exitCode = code ?? 128 + constants.signals[signal!];
      if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
      resolve();
    });
  });
}
