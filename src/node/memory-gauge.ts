import { freemem, totalmem } from 'node:os';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { MemoryShortage } from '../interrupt/errors';
import { addressSpaceLimit, addressSpaceUsed } from './address-space';

const MEGABYTE = 2 ** 20;
/** Of each limit. The rest is for what is allocated between two polls. */
const USABLE = 0.9;
/** The heap's limit counts the young generation, which holds nothing for long. */
const YOUNG_GENERATION = 48 * MEGABYTE;
/** When the machine has less than this free, a process of four times the size is the one that Linux will kill. */
const LEAST_FREE = 256 * MEGABYTE;

/** In bytes. */
export interface MemoryState {
  heap: number;
  heapLimit: number;
  resident: number;
  /** The machine's memory, or the limit of the job or container. */
  residentLimit: number;
  free: number;
  addressSpace: number;
  addressSpaceLimit: number;
}

let fixed: Pick<MemoryState, 'residentLimit' | 'addressSpaceLimit'> | undefined;

/** Throws before V8 or the system would end the process, which no handler can catch. */
export function checkMemory(expected = 0): void {
  const now = measure();
  const foreseen = foreseenShortage(now, expected);
  if (foreseen) throw new MemoryShortage(foreseen);
  if (!shortageOf(now)) return;
  collectGarbage();
  const state = measure();
  // With a margin, so that a heap just below its limit is not collected at every poll.
  const shortage = shortageOf({ ...state, heap: 1.1 * state.heap });
  if (shortage) throw new MemoryShortage(shortage);
}

/** The figures count garbage, such as all of a solve that has just run out of memory. */
function collectGarbage(): void {
  setFlagsFromString('--expose-gc');
  (runInNewContext('globalThis.gc') as (() => void) | undefined)?.();
}

function measure(): MemoryState {
  fixed ??= {
    residentLimit: Math.min(totalmem(), process.constrainedMemory() || Infinity),
    addressSpaceLimit: addressSpaceLimit(),
  };
  const { used_heap_size: heap, heap_size_limit: heapLimit } = getHeapStatistics();
  const resident = process.memoryUsage.rss();
  return {
    ...fixed,
    heap,
    heapLimit,
    resident,
    // Elsewhere the figure leaves out the caches that the system would give up.
    free: process.platform === 'linux' && resident > 4 * LEAST_FREE ? freemem() : Infinity,
    addressSpace: fixed.addressSpaceLimit < Infinity ? addressSpaceUsed() : 0,
  };
}

/** The heap's limit is taken as the allowance for a whole solve, most of which is on the heap. */
export function foreseenShortage(
  { heapLimit, residentLimit }: MemoryState,
  expected: number,
): string | undefined {
  const need = `it would need about ${size(expected)}`;
  if (expected > residentLimit) return `${need}, and this machine or job has ${size(residentLimit)}`;
  if (expected > heapLimit)
    return `${need}, and Node allows ${size(heapLimit)}, which NODE_OPTIONS=--max-old-space-size=MEGABYTES raises`;
  return undefined;
}

export function shortageOf(state: MemoryState): string | undefined {
  const { heap, heapLimit, resident, residentLimit, free, addressSpace, addressSpaceLimit } = state;
  if (heap > USABLE * Math.max(heapLimit - YOUNG_GENERATION, heapLimit / 2))
    return `it has filled JavaScript's heap of ${size(heapLimit)}, which NODE_OPTIONS=--max-old-space-size=MEGABYTES raises`;
  if (resident > USABLE * residentLimit)
    return `it has taken ${size(resident)} of the ${size(residentLimit)} that this machine or job has`;
  if (free < LEAST_FREE) return `it has taken ${size(resident)}, and the machine has no more free`;
  if (addressSpace > addressSpaceLimit - LEAST_FREE / 2)
    return `it has filled the ${size(addressSpaceLimit)} that \`ulimit -v\` allows`;
  return undefined;
}

function size(bytes: number): string {
  return `${Math.round(bytes / MEGABYTE).toLocaleString('en')} MB`;
}
