import { createClarabel } from '../../../src/conic/clarabel';
import type { Job } from '../protocol';
import { runJob } from './run-job';

const conic = createClarabel(await WebAssembly.compileStreaming(fetch('clarabel.wasm')));

Object.assign(self, { run: async (job: Job) => JSON.stringify({ runs: await runJob(job, conic) }) });
self.postMessage('ready');
