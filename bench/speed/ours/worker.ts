import { createClarabel } from '../../../src/conic/clarabel';
import type { Job } from '../protocol';
import { runOnEngine } from './engine';

const conic = createClarabel(await WebAssembly.compileStreaming(fetch('clarabel.wasm')));

Object.assign(self, { run: async (job: Job) => JSON.stringify({ runs: await runOnEngine(job, conic) }) });
self.postMessage('ready');
