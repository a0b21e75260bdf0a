import { pollRarely } from '../interrupt/poll';
import { Bytes } from './bytes';
import { ALIGNMENT, CALLEE, OPCODE, TRUNCATE, type ModuleWriter } from './module';
import type { Step } from './schedule';

/**
 * Longer kernels are cut into several functions. That keeps far inside engines' limits on locals and code size,
 * and keeps their optimizers, which take more than linear time, quick.
 */
const STEPS_PER_FUNCTION = 2000;

/** Turns schedules into functions of a module. */
export class Emitter {
  private readonly code = new Bytes();
  /** The position of the current function's first step. */
  private first = 0;

  /** `allocate` gives the address of a fresh double. */
  constructor(
    private readonly module: ModuleWriter,
    private readonly allocate: () => number,
  ) {}

  /** Returns the index of a function that runs all the steps. */
  kernel(steps: readonly Step[]): number {
    const parts: number[] = [];
    for (this.first = 0; this.first < steps.length; this.first += STEPS_PER_FUNCTION) {
      parts.push(this.part(steps.slice(this.first, this.first + STEPS_PER_FUNCTION)));
    }
    if (parts.length === 1) return parts[0];
    this.code.length = 0;
    for (const part of parts) this.code.byte(OPCODE.call).unsigned(part);
    return this.module.define(this.code, 0);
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
      }
      if (step.op === 'store' || step.op === 'call') continue;
      step.local = free.pop() ?? localCount++;
      code.byte(OPCODE.set).unsigned(step.local);
      if (step.lastUse >= this.first + steps.length) {
        step.address = this.allocate();
        this.store(step, step.address);
      }
    }
    return this.module.define(code, localCount);
  }

  /** Leaves the step's value on the stack. WebAssembly's `select` takes: if true, if false, condition. */
  private compute(step: Step): void {
    const { 0: a, 1: b, 2: c } = step.args;
    const { abs, div, eq, ge, gt, le, max, min, mul, select, sub } = OPCODE;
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
        this.push(a).op(OPCODE[step.op]);
        break;
      case 'add':
      case 'sub':
      case 'mul':
      case 'div':
      case 'min':
      case 'max':
        this.push(a).push(b).op(OPCODE[step.op]);
        break;
      case 'square':
        this.push(a).push(a).op(mul);
        break;
      case 'sign':
        this.number(1).push(a).op(OPCODE.copysign).push(a);
        this.push(a).op(abs).number(0).op(gt).op(select);
        break;
      case 'ratio':
        this.number(0).push(a).push(b).op(div);
        this.push(b).number(0).op(eq).op(select);
        break;
      case 'gate':
        this.number(0).push(a).push(b).op(mul);
        this.push(a).number(0).op(eq).op(select);
        break;
      case 'huber':
        this.push(a).push(a).op(mul).number(0.5).op(mul);
        this.push(b).push(a).op(abs).push(b).number(0.5).op(mul).op(sub).op(mul);
        this.push(a).op(abs).push(b).op(le).op(select);
        break;
      case 'select':
        this.push(b).push(c).push(a).number(0).op(ge).op(select);
        break;
      case 'locate':
        this.push(a).integer(step.address);
        this.integer(step.value - 1);
        this.code.byte(OPCODE.call).unsigned(CALLEE.locate);
        break;
      case 'entry':
        this.push(a).number(0).op(max);
        this.number(step.value - 1).op(min);
        this.code.append(TRUNCATE);
        this.integer(ALIGNMENT).op(OPCODE.i32Shl).access(OPCODE.load, step.address);
        break;
      case 'call':
        this.integer(step.value);
        this.code.byte(OPCODE.call).unsigned(CALLEE.call);
        break;
      default:
        for (const arg of step.args) this.push(arg);
        this.code.byte(OPCODE.call).unsigned(CALLEE[step.op]);
    }
  }

  private push(step: Step): this {
    if (step.op === 'const') return this.number(step.value);
    if (step.position < this.first) return this.integer(0).access(OPCODE.load, step.address);
    this.code.byte(OPCODE.get).unsigned(step.local);
    return this;
  }

  private store(step: Step, address: number): void {
    this.integer(0).push(step).access(OPCODE.store, address);
  }

  private access(opcode: number, offset: number): this {
    this.code.byte(opcode).byte(ALIGNMENT).unsigned(offset);
    return this;
  }

  private number(value: number): this {
    this.code.byte(OPCODE.const).float(value);
    return this;
  }

  private integer(value: number): this {
    this.code.byte(OPCODE.i32Const).signed(value);
    return this;
  }

  private op(opcode: number): this {
    this.code.byte(opcode);
    return this;
  }
}
