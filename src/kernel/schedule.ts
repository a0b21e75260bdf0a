import { pollRarely } from '../interrupt/poll';
import type { Callee } from '../symbolic/callee';
import type { Expr, Op } from '../symbolic/expr';
import { NodeMap } from '../symbolic/node-map';

export type StepOp = Exclude<Op, 'symbol' | 'norm' | 'logsumexp'> | 'load' | 'store';

/** One operation of a kernel, with at most three arguments. */
export class Step {
  /** Places in the schedule. Constants and loads have none: they are repeated at each use. */
  position = -1;
  lastUse = -1;
  /** Set by the emitter: the local that holds the value inside its own function. */
  local = -1;

  constructor(
    readonly op: StepOp,
    readonly args: readonly Step[],
    /** A constant's value, a table's length or a call's site. */
    readonly value: number,
    /** In bytes: of a load, a store or a table, or of a value that outlives its function. */
    public address: number,
  ) {}
}

/** One call in a kernel: its number, and where its inputs and outputs lie. */
export interface CallSite {
  index: number;
  input(index: number): number;
  output(index: number): number;
}

/** Where things lie in memory, in bytes. */
export interface Addresses {
  symbol(symbol: Expr): number;
  table(table: Float64Array): number;
  output(index: number): number;
  /** A new site each time. */
  call(callee: Callee, inputCount: number): CallSite;
}

const LARGEST_MULTIPLIED_POWER = 16;

/** The steps that compute and store the outputs, in the `order` of their indices. They go depth first, which keeps few values alive at once. */
export function schedule(
  outputs: readonly Expr[],
  addresses: Addresses,
  order: readonly number[] = [...outputs.keys()],
): Step[] {
  const steps: Step[] = [];
  const lowered = new NodeMap<Expr, Step>();
  /** By callee, then by arguments. */
  const sites = new Map<Callee, Map<string, CallSite>>();

  const constant = (value: number): Step => new Step('const', [], value, 0);

  function emit(op: StepOp, args: readonly Step[], value = 0, address = 0): Step {
    const step = new Step(op, args, value, address);
    step.position = steps.length;
    for (let i = 0; i < args.length; i++) args[i].lastUse = step.position;
    steps.push(step);
    return step;
  }

  function fold(op: StepOp, args: readonly Step[], term: (arg: Step) => Step): Step {
    let total = term(args[0]);
    for (let i = 1; i < args.length; i++) total = emit(op, [total, term(args[i])]);
    return total;
  }

  function power(base: Step, exponent: Step): Step {
    const n = exponent.op === 'const' ? exponent.value : NaN;
    if (!Number.isInteger(n) || n === 0 || Math.abs(n) > LARGEST_MULTIPLIED_POWER) {
      return emit('pow', [base, exponent]);
    }
    if (n < 0) return power(emit('div', [constant(1), base]), constant(-n));
    if (n === 1) return base;
    const even = emit('square', [power(base, constant(n >> 1))]);
    return n % 2 === 0 ? even : emit('mul', [even, base]);
  }

  function norm(args: readonly Step[], p: number): Step {
    if (p === 2) return emit('sqrt', [fold('add', args, (x) => emit('square', [x]))]);
    const sum = fold('add', args, (x) => power(emit('abs', [x]), constant(p)));
    return power(sum, constant(1 / p));
  }

  function logsumexp(args: readonly Step[]): Step {
    const top = fold('max', args, (x) => x);
    const sum = fold('add', args, (x) => emit('exp', [emit('sub', [x, top])]));
    return emit('add', [top, emit('log', [sum])]);
  }

  /** One call gives every output. They stay in the site's memory, so each use is a load. */
  function call(e: Expr, args: readonly Step[]): Step {
    const byArguments = sites.get(e.callee!) ?? new Map<string, CallSite>();
    sites.set(e.callee!, byArguments);
    const key = e.args.map(({ id }) => id).join();
    if (!byArguments.has(key)) {
      const site = addresses.call(e.callee!, args.length);
      byArguments.set(key, site);
      args.forEach((arg, i) => emit('store', [arg], 0, site.input(i)));
      emit('call', [], site.index);
    }
    return new Step('load', [], 0, byArguments.get(key)!.output(e.value));
  }

  function lower(e: Expr): Step {
    const args: Step[] = [];
    for (let i = 0; i < e.args.length; i++) args.push(lowered.get(e.args[i])!);
    switch (e.op) {
      case 'const':
        return constant(e.value);
      case 'symbol':
        return new Step('load', args, 0, addresses.symbol(e));
      case 'pow':
        return power(args[0], args[1]);
      case 'norm':
        return norm(args, e.value);
      case 'logsumexp':
        return logsumexp(args);
      case 'locate':
      case 'entry':
        return emit(e.op, args, e.table!.length, addresses.table(e.table!));
      case 'call':
        return call(e, args);
      default:
        return emit(e.op, args);
    }
  }

  order.forEach((index) => {
    const output = outputs[index];
    const pending = [output];
    while (pending.length > 0) {
      pollRarely();
      const waiting = pending.length;
      const e = pending[waiting - 1];
      if (!lowered.has(e)) {
        for (let i = e.args.length - 1; i >= 0; i--) if (!lowered.has(e.args[i])) pending.push(e.args[i]);
        if (pending.length > waiting) continue;
        lowered.add(e, lower(e));
      }
      pending.pop();
    }
    emit('store', [lowered.get(output)!], 0, addresses.output(index));
  });
  lowered.release();
  return steps;
}
