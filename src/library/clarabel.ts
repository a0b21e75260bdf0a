import { createClarabel } from '../conic/clarabel';
import type { ClarabelSettings } from '../conic/clarabel-settings';
import type { ConicSolver } from '../conic/solver';
import { decodeBase64 } from '../numerics/base64';

let compiled: WebAssembly.Module | undefined;

/** The binary travels inside a JavaScript module, which Node, browsers and bundlers all load with no setup. */
export async function loadClarabel(settings?: ClarabelSettings): Promise<ConicSolver> {
  const { default: url } = await import('../../clarabel-wasm/clarabel.wasm?url&inline');
  const compile = (): WebAssembly.Module =>
    new WebAssembly.Module(decodeBase64(url.slice(url.indexOf(',') + 1)));
  return createClarabel(() => (compiled ??= compile()), settings);
}
