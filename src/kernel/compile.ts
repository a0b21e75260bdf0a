import type { Callee } from '../symbolic/callee';
import { topologicalOrder, type Expr } from '../symbolic/expr';
import { cachedModule } from './cache';
import { Emitter } from './emit';
import { PairEmitter } from './emit-pairs';
import type { BatchKernel, Kernel, KernelSet } from './kernel';
import { instantiate, ModuleWriter } from './module';
import { schedule, type Addresses, type CallSite, type Step } from './schedule';

const DOUBLE = Float64Array.BYTES_PER_ELEMENT;
const PAGE = 65536;
/** In a long batch kernel. A step of Dormand and Prince's method weighs six stages. */
const PAIRS = 3;

/** Kernels in WebAssembly: one module and one memory. The values of parameters and tables are not in the code. */
export function compiledKernels(parameters: readonly Expr[]): KernelSet {
  return new CompiledSet(parameters);
}

/** Its parts exist only once the memory does, so reading one earlier throws. */
class CompiledKernel implements BatchKernel {
  linked?: Kernel;

  /** The outputs follow the inputs, which start at `address`. */
  constructor(
    readonly address: number,
    readonly inputCount: number,
    readonly outputCount: number,
    readonly starts: readonly number[] = [0],
    readonly stride = 1,
  ) {}

  get input(): Float64Array {
    return (this.linked ?? notLinked()).input;
  }

  get output(): Float64Array {
    return (this.linked ?? notLinked()).output;
  }

  get run(): () => void {
    return (this.linked ?? notLinked()).run;
  }
}

function notLinked(): never {
  throw new Error('The kernels are not linked yet');
}

class CompiledSet implements KernelSet {
  private readonly module = new ModuleWriter();
  private readonly emitter = new Emitter(this.module, () => this.allocate(1));
  private readonly kernels: CompiledKernel[] = [];
  private readonly tables = new Map<Float64Array, number>();
  /** The outputs follow the inputs, which start at `address`. */
  private readonly calls: { callee: Callee; address: number; inputCount: number }[] = [];
  private readonly parameterAddresses: Map<Expr, number>;
  private readonly parameterCount: number;
  private parameterValues?: Float64Array;
  private usedBytes = 0;

  constructor(parameters: readonly Expr[]) {
    this.parameterCount = parameters.length;
    this.parameterAddresses = addressesOf(parameters, this.allocate(parameters.length));
  }

  add(inputs: readonly Expr[], outputs: readonly Expr[]): BatchKernel {
    const [address, steps] = this.scheduled(inputs, outputs, 1);
    return this.exported(
      this.emitter.kernel(steps),
      new CompiledKernel(address, inputs.length, outputs.length),
    );
  }

  addBatch(inputs: readonly Expr[], outputs: readonly Expr[], order: readonly number[]): BatchKernel {
    // A callee takes one point at a time.
    if (topologicalOrder(outputs).some(({ op }) => op === 'call')) return this.add(inputs, outputs);
    const [address, steps] = this.scheduled(inputs, outputs, 2, order);
    const emitter = new PairEmitter(this.module, () => this.allocate(2, 2), DOUBLE * this.parameterCount);
    const parts = emitter.parts(steps);
    // Each pair of points has its own copy of all that has been allocated since `address`.
    const frame = (this.allocate(0, 2) - address) / DOUBLE;
    const frames = Array.from({ length: parts.length > 1 ? PAIRS : 1 }, (_, pair) => pair * frame);
    this.allocate(frames.at(-1)!);
    const starts = frames.flatMap((start) => [start, start + 1]);
    return this.exported(
      emitter.repeated(
        parts,
        frames.map((start) => DOUBLE * start),
      ),
      new CompiledKernel(address, inputs.length, outputs.length, starts, 2),
    );
  }

  /** Returns the address of the inputs, and the steps. Each input and output takes `lanes` doubles. */
  private scheduled(
    inputs: readonly Expr[],
    outputs: readonly Expr[],
    lanes: number,
    order?: readonly number[],
  ): [number, Step[]] {
    if (this.parameterValues) throw new Error('The kernels are already linked');
    const address = this.allocate(lanes * (inputs.length + outputs.length), lanes);
    const inputAddresses = addressesOf(inputs, address, lanes);
    const addresses: Addresses = {
      symbol: (symbol) => {
        const found = inputAddresses.get(symbol) ?? this.parameterAddresses.get(symbol);
        if (found === undefined) throw new Error(`${symbol.name} is neither an input nor a parameter`);
        return found;
      },
      table: (table) => {
        if (!this.tables.has(table)) this.tables.set(table, this.allocate(table.length));
        return this.tables.get(table)!;
      },
      output: (index) => address + DOUBLE * lanes * (inputs.length + index),
      call: (callee, inputCount) => this.callSite(callee, inputCount),
    };
    return [address, schedule(outputs, addresses, order)];
  }

  private exported(index: number, kernel: CompiledKernel): CompiledKernel {
    this.module.export(String(this.kernels.length), index);
    this.kernels.push(kernel);
    return kernel;
  }

  link(): void {
    if (this.parameterValues) return;
    const pages = Math.ceil(this.usedBytes / PAGE);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const { buffer } = memory;
    const calls = this.calls.map(({ callee, address, inputCount }) => {
      const input = new Float64Array(buffer, address, inputCount);
      const output = new Float64Array(buffer, address + DOUBLE * inputCount, callee.outputCount);
      return (): void => output.set(callee.at(input));
    });
    const exports = instantiate(cachedModule(this.module.finish()), memory, (site) => calls[site]());
    for (const [table, address] of this.tables) new Float64Array(buffer, address, table.length).set(table);
    this.kernels.forEach((kernel, index) => {
      const { address, inputCount, outputCount, starts, stride } = kernel;
      const lengthOf = (count: number): number => starts[starts.length - stride] + stride * count;
      kernel.linked = {
        input: new Float64Array(buffer, address, lengthOf(inputCount)),
        output: new Float64Array(buffer, address + DOUBLE * stride * inputCount, lengthOf(outputCount)),
        run: exports[index] as () => void,
      };
    });
    this.parameterValues = new Float64Array(buffer, 0, this.parameterCount);
  }

  setParameters(values: ArrayLike<number>): void {
    if (values.length !== this.parameterCount) {
      throw new Error(`Expected ${this.parameterCount} parameter values, not ${values.length}`);
    }
    (this.parameterValues ?? notLinked()).set(values);
  }

  private callSite(callee: Callee, inputCount: number): CallSite {
    const address = this.allocate(inputCount + callee.outputCount);
    return {
      index: this.calls.push({ callee, address, inputCount }) - 1,
      input: (index) => address + DOUBLE * index,
      output: (index) => address + DOUBLE * (inputCount + index),
    };
  }

  /** The address is a multiple of `lanes` doubles. */
  private allocate(doubles: number, lanes = 1): number {
    const address = this.usedBytes + (this.usedBytes % (DOUBLE * lanes));
    this.usedBytes = address + DOUBLE * doubles;
    return address;
  }
}

function addressesOf(symbols: readonly Expr[], first: number, lanes = 1): Map<Expr, number> {
  const addresses = new Map<Expr, number>();
  symbols.forEach((symbol, i) => addresses.set(symbol, first + DOUBLE * lanes * i));
  return addresses;
}
