import { pollRarely } from '../interrupt/poll';
import { Bytes } from './bytes';
import { ALIGNMENT, CALLEE, OPCODE, TRUNCATE, type ModuleWriter } from './module';
import type { Step } from './schedule';

/**
 * Longer kernels are cut into several functions. That keeps far inside engines' limits on locals and code size,
 * and keeps their optimizers, which take more than linear time, quick.
 */
const STEPS_PER_FUNCTION = 300;

// prettier-ignore
export type Operator =
  | 'abs' | 'neg' | 'floor' | 'sqrt' | 'add' | 'sub' | 'mul' | 'div' | 'min' | 'max' | 'eq' | 'gt' | 'le' | 'ge' | 'select';

/** Turns schedules into functions of a module. */
export class Emitter {
  protected readonly code = new Bytes();
  /** Whether its functions work on vectors, and take an offset for their addresses as their first local. */
  protected readonly isVector: boolean = false;
  /** Addresses that carried a value from one function to another, and can again. */
  private readonly spare: number[] = [];
  /** The position of the current function's first step. */
  private first = 0;

  /** `allocate` gives the address of a fresh double. */
  constructor(
    protected readonly module: ModuleWriter,
    private readonly allocate: () => number,
  ) {}

  /** Returns the index of a function that runs all the steps. */
  kernel(steps: readonly Step[]): number {
    const parts = this.parts(steps);
    if (parts.length === 1) return parts[0];
    this.code.length = 0;
    for (const part of parts) this.code.byte(OPCODE.call).unsigned(part);
    return this.module.define(this.code, 0);
  }

  /** The indices of functions that run the steps between them. */
  parts(steps: readonly Step[]): number[] {
    const parts: number[] = [];
    for (this.first = 0; this.first < steps.length; this.first += STEPS_PER_FUNCTION) {
      parts.push(this.part(steps.slice(this.first, this.first + STEPS_PER_FUNCTION)));
    }
    return parts;
  }

  private part(steps: readonly Step[]): number {
    const { code } = this;
    const free: number[] = [];
    let localCount = 0;
    code.length = 0;
    for (const step of steps) {
      pollRarely();
      this.compute(step);
      const { args, position } = step;
      for (let i = 0; i < args.length; i++) {
        const dies = args[i].lastUse === position && (i === 0 || args.indexOf(args[i]) === i);
        if (dies && args[i].position >= this.first) free.push(args[i].local);
        else if (dies && args[i].position >= 0) this.spare.push(args[i].address);
      }
      if (step.op === 'store' || step.op === 'call') continue;
      step.local = free.pop() ?? Number(this.isVector) + localCount++;
      code.byte(OPCODE.set).unsigned(step.local);
      if (step.lastUse >= this.first + steps.length) {
        step.address = this.spare.pop() ?? this.allocate();
        this.store(step, step.address);
      }
    }
    return this.module.define(code, localCount, this.isVector);
  }

  /** Leaves the step's value on the stack. WebAssembly's `select` takes: if true, if false, condition. */
  private compute(step: Step): void {
    const { 0: a, 1: b, 2: c } = step.args;
    switch (step.op) {
      case 'const':
      case 'load':
        this.push(step);
        break;
      case 'store':
        this.store(a, step.address);
        break;
      case 'neg':
      case 'abs':
      case 'floor':
      case 'sqrt':
        this.push(a).op(step.op);
        break;
      case 'add':
      case 'sub':
      case 'mul':
      case 'div':
      case 'min':
      case 'max':
        this.push(a).push(b).op(step.op);
        break;
      case 'square':
        this.push(a).push(a).op('mul');
        break;
      case 'sign':
        this.number(1).number(-1).push(a).number(0).op('gt').op('select').push(a);
        this.push(a).op('abs').number(0).op('gt').op('select');
        break;
      case 'ratio':
        this.number(0).push(a).push(b).op('div');
        this.push(b).number(0).op('eq').op('select');
        break;
      case 'gate':
        this.number(0).push(a).push(b).op('mul');
        this.push(a).number(0).op('eq').op('select');
        break;
      case 'huber':
        this.push(a).push(a).op('mul').number(0.5).op('mul');
        this.push(b).push(a).op('abs').push(b).number(0.5).op('mul').op('sub').op('mul');
        this.push(a).op('abs').push(b).op('le').op('select');
        break;
      case 'select':
        this.push(b).push(c).push(a).number(0).op('ge').op('select');
        break;
      case 'call':
        this.integer(step.value);
        this.code.byte(OPCODE.call).unsigned(CALLEE.call);
        break;
      default:
        this.scalarOperation(step);
    }
  }

  /** An operation that is no instruction: a look-up in a table, or a function of `Math`. */
  protected scalarOperation(step: Step): void {
    for (const arg of step.args) this.push(arg);
    this.applyScalar(step);
  }

  /** To the doubles on the stack. */
  protected applyScalar({ op, value, address }: Step): void {
    const { code } = this;
    if (op === 'entry') {
      code.byte(OPCODE.const).float(0).byte(OPCODE.max);
      code
        .byte(OPCODE.const)
        .float(value - 1)
        .byte(OPCODE.min);
      code.append(TRUNCATE).byte(OPCODE.i32Const).signed(ALIGNMENT).byte(OPCODE.i32Shl);
      code.byte(OPCODE.load).byte(ALIGNMENT).unsigned(address);
      return;
    }
    if (op === 'locate') this.integer(address).integer(value - 1);
    code.byte(OPCODE.call).unsigned(CALLEE[op as keyof typeof CALLEE]);
  }

  protected push(step: Step): this {
    if (step.op === 'const') return this.number(step.value);
    if (step.position < this.first) return this.load(step.address);
    this.code.byte(OPCODE.get).unsigned(step.local);
    return this;
  }

  /** What an access adds to its address. */
  protected base(): this {
    return this.integer(0);
  }

  protected load(address: number): this {
    return this.base().access('load', address);
  }

  protected access(kind: 'load' | 'store', address: number): this {
    this.code.byte(OPCODE[kind]).byte(ALIGNMENT).unsigned(address);
    return this;
  }

  protected number(value: number): this {
    this.code.byte(OPCODE.const).float(value);
    return this;
  }

  protected op(operator: Operator): this {
    this.code.byte(OPCODE[operator]);
    return this;
  }

  private store(step: Step, address: number): void {
    this.base().push(step).access('store', address);
  }

  protected integer(value: number): this {
    this.code.byte(OPCODE.i32Const).signed(value);
    return this;
  }
}
