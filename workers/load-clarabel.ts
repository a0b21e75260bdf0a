import clarabelUrl from '../clarabel-wasm/clarabel.wasm?url';
import { createClarabel } from '../src/conic/clarabel';
import type { ConicSolver } from '../src/conic/solver';

export async function loadClarabel(): Promise<ConicSolver> {
  const response = await fetch(clarabelUrl);
  if (!response.ok) throw new Error(`clarabel.wasm could not be fetched (HTTP ${response.status})`);
  // Not compileStreaming, which fails on hosts that do not know the wasm media type.
  return createClarabel(await WebAssembly.compile(await response.arrayBuffer()));
}
