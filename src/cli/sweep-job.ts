// One process of `brachis sweep --jobs`.
import { Sweep } from '../batch/sweep';
import { compile } from '../engine/problem';
import { setMemoryGauge } from '../interrupt/poll';
import '../language/load-all';
import { checkMemory } from '../node/memory-gauge';
import { loadClarabel } from './load-clarabel';
import { causeOf } from './refusal';
import type { JobReply, JobRequest } from './sweep-jobs';

/** A solve with a signal lets the event loop turn, so this process hears when the sweep's has gone. */
const signal = { aborted: false };
let sweep: Sweep;

function reply(message: JobReply): void {
  process.send!(message, undefined, undefined, () => {});
}

setMemoryGauge(checkMemory);
process.on('disconnect', () => process.exit());
process.on('message', (request: JobRequest) => {
  if (typeof request !== 'number') {
    sweep = new Sweep(compile(request.source, request.files).problem!, request, {
      conic: loadClarabel(),
      signal,
    });
    return;
  }
  sweep.solve(request).then(
    (record) => reply({ record }),
    (error: unknown) => reply({ fault: causeOf(error) }),
  );
});
