import { Emitter, type Operator } from './emit';
import { ALIGNMENT, OPCODE, type ModuleWriter } from './module';
import type { Step } from './schedule';

const PREFIX = 0xfd;
/** Opcodes that follow the prefix. Arithmetic is on f64x2, and `select` is v128.bitselect. */
// prettier-ignore
const VECTOR = {
  load: 0x00, loadBoth: 0x0a, store: 0x0b, both: 0x14, extract: 0x21, replace: 0x22,
  eq: 0x47, gt: 0x4a, le: 0x4b, ge: 0x4c, select: 0x52, floor: 0x75,
  abs: 0xec, neg: 0xed, sqrt: 0xef, add: 0xf0, sub: 0xf1, mul: 0xf2, div: 0xf3, min: 0xf4, max: 0xf5,
} as const;

/** Emits functions that run a schedule at two points at once, one in each lane of a vector. It takes no calls. */
export class PairEmitter extends Emitter {
  protected override readonly isVector = true;

  /** `allocate` gives the address of a fresh vector. What lies below `sharedEnd` is one double, for both points. */
  constructor(
    module: ModuleWriter,
    allocate: () => number,
    private readonly sharedEnd: number,
  ) {
    super(module, allocate);
  }

  /**
   * Returns the index of a function that runs each part on the memory at each offset. A long kernel waits for its
   * instructions to be fetched, and this way they are fetched once for all the points.
   */
  repeated(parts: readonly number[], offsets: readonly number[]): number {
    this.code.length = 0;
    for (const part of parts)
      for (const offset of offsets) this.integer(offset).code.byte(OPCODE.call).unsigned(part);
    return this.module.define(this.code, 0);
  }

  protected override base(): this {
    this.code.byte(OPCODE.get).unsigned(0);
    return this;
  }

  protected override load(address: number): this {
    return address < this.sharedEnd ? this.integer(0).access('loadBoth', address) : super.load(address);
  }

  protected override op(operator: Operator): this {
    return this.vector(VECTOR[operator]);
  }

  protected override number(value: number): this {
    this.code.byte(OPCODE.const).float(value);
    return this.vector(VECTOR.both);
  }

  protected override access(kind: 'load' | 'loadBoth' | 'store', address: number): this {
    this.vector(VECTOR[kind]);
    this.code.byte(ALIGNMENT).unsigned(address);
    return this;
  }

  protected override scalarOperation(step: Step): void {
    for (let lane = 0; lane < 2; lane++) {
      for (const arg of step.args) this.push(arg).vector(VECTOR.extract).code.byte(lane);
      this.applyScalar(step);
      if (lane === 0) this.vector(VECTOR.both);
      else this.vector(VECTOR.replace).code.byte(lane);
    }
  }

  private vector(opcode: number): this {
    this.code.byte(PREFIX).unsigned(opcode);
    return this;
  }
}
