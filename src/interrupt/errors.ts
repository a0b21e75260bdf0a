/** Thrown by `poll` when a solve is cancelled or out of time. The message is the result's. */
export class Interrupted extends Error {
  constructor(
    readonly kind: 'limit' | 'cancelled',
    message: string,
  ) {
    super(message);
  }
}

/** The message says which memory ran out, as a clause. */
export class MemoryShortage extends Error {}

export const WASM_IS_FULL =
  'a subproblem or its derivatives need more memory than WebAssembly can have, which is at most 4 GB';

const NO_ADDRESS_SPACE =
  'WebAssembly could not reserve memory. Under `ulimit -v`, start Node with --disable-wasm-trap-handler';

/** How V8, SpiderMonkey and JavaScriptCore say that an allocation failed. */
const FAILURES: readonly [RegExp, string][] = [
  [/WebAssembly\.(Memory|Instance)\(\).*(allocate|out of memory)/i, NO_ADDRESS_SPACE],
  [/allocation failed|out of memory/i, 'an array could not be allocated'],
  [
    /invalid (typed array|array buffer) length: \d|(Map|Set) maximum size|invalid string length/i,
    'it needs a larger array than JavaScript allows',
  ],
];

/** Which memory ran out, if that is what the error means. */
export function shortageIn(error: unknown): string | undefined {
  if (error instanceof MemoryShortage) return error.message;
  if (!(error instanceof Error) || !['RangeError', 'InternalError'].includes(error.name)) return undefined;
  return FAILURES.find(([pattern]) => pattern.test(error.message))?.[1];
}
