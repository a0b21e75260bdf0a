import { MemoryShortage, WASM_IS_FULL } from '../interrupt/errors';
import { poll } from '../interrupt/poll';
import { decodeBase64 } from './base64';
import { BINARY } from './binary';

/** The exports of numerics-wasm/src/lib.rs, which says what each reads. All but the first return an address. */
interface Exports {
  is_sound(): number;
  integers(length: number): number;
  reals(length: number): number;
  positive_parts(): number;
  is_definite(): number;
  interior(centre: number, tolerance: number): number;
  active_set_define(): number;
  active_set_solve(steps: number, keepsLast: number): number;
  flow_define(): number;
  flow_advance(first: number): number;
  flow_end(): number;
  flow_combine(subsystem: number, n: number, share: number): number;
  flow_adjoints(): number;
  flow_chain(): number;
}

/** The imports of numerics-wasm/src/host.rs. */
const HOST = {
  poll,
  out_of_memory(): never {
    throw new MemoryShortage(WASM_IS_FULL);
  },
};

type Lists = readonly ArrayLike<number>[];

/** The solver's inner loops, in WebAssembly. Any call may replace `heap`, and overwrites the last answer. */
export class Numerics {
  readonly exports: Exports;
  /** It keeps one problem and one flow. These say whose they are. */
  readonly owners: { activeSet?: symbol; flow?: symbol } = {};
  private readonly memory: WebAssembly.Memory;
  private view = new Float64Array(0);

  constructor(module: WebAssembly.Module) {
    const { exports } = new WebAssembly.Instance(module, { host: HOST });
    this.exports = exports as unknown as Exports;
    this.memory = exports.memory as WebAssembly.Memory;
  }

  get heap(): Float64Array {
    return this.view.length > 0 ? this.view : (this.view = new Float64Array(this.memory.buffer));
  }

  /** Sizes the next call's buffer of reals, and returns where in `heap` to write them. */
  reserve(length: number): number {
    return heapIndex(this.exports.reals(length));
  }

  /** Writes the next call's input, each list after its length. */
  send(integers: Lists, reals: Lists): void {
    const realsAt = this.reserve(lengthOf(reals));
    const integersAt = this.exports.integers(lengthOf(integers)) >>> 2;
    write(reals, this.heap, realsAt);
    write(integers, new Int32Array(this.memory.buffer), integersAt);
  }

  /** A view of the start of an answer. */
  answer(address: number, length: number): Float64Array {
    return this.heap.subarray(heapIndex(address), heapIndex(address) + length);
  }
}

export function heapIndex(address: number): number {
  return address >>> 3;
}

function lengthOf(lists: Lists): number {
  return lists.reduce((sum, list) => sum + 1 + list.length, 0);
}

function write(lists: Lists, into: Float64Array | Int32Array, at: number): void {
  for (const list of lists) {
    into[at] = list.length;
    into.set(list, at + 1);
    at += 1 + list.length;
  }
}

let module: WebAssembly.Module | undefined;
let shared: Numerics | undefined;

/** The one instance. A trap, or an error from `HOST`, leaves it unusable, and then it is replaced. */
export function numerics(): Numerics {
  if (shared?.exports.is_sound()) return shared;
  return (shared = new Numerics((module ??= new WebAssembly.Module(decodeBase64(BINARY)))));
}
