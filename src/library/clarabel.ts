import { createClarabel } from '../conic/clarabel';
import type { ClarabelSettings } from '../conic/clarabel-settings';
import type { ConicSolver } from '../conic/solver';

let compiled: Promise<WebAssembly.Module> | undefined;

/** The binary travels inside a JavaScript module, which Node, browsers and bundlers all load with no setup. */
async function compileClarabel(): Promise<WebAssembly.Module> {
  const { default: url } = await import('../../clarabel-wasm/clarabel.wasm?url&inline');
  const text = atob(url.slice(url.indexOf(',') + 1));
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return WebAssembly.compile(bytes);
}

export async function loadClarabel(settings?: ClarabelSettings): Promise<ConicSolver> {
  compiled ??= compileClarabel().catch((error: unknown) => {
    // A download that failed once may succeed later.
    compiled = undefined;
    throw error;
  });
  return createClarabel(await compiled, settings);
}
