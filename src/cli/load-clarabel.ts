import { readFileSync } from 'node:fs';
import { createClarabel } from '../conic/clarabel';
import type { ClarabelSettings } from '../conic/clarabel-settings';
import type { ConicSolver } from '../conic/solver';
import { packagePath } from './package-path';

let compiled: WebAssembly.Module | undefined;

export function loadClarabel(settings?: ClarabelSettings): ConicSolver {
  const path = packagePath('clarabel-wasm', 'clarabel.wasm');
  return createClarabel(() => (compiled ??= new WebAssembly.Module(readFileSync(path))), settings);
}
