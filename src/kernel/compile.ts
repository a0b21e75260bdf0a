import type { Callee } from '../symbolic/callee';
import type { Expr } from '../symbolic/expr';
import { cachedModule } from './cache';
import { Emitter } from './emit';
import type { Kernel, KernelSet } from './kernel';
import { instantiate, ModuleWriter } from './module';
import { schedule, type CallSite } from './schedule';

const DOUBLE = Float64Array.BYTES_PER_ELEMENT;
const PAGE = 65536;

/** Kernels in WebAssembly: one module and one memory. The values of parameters and tables are not in the code. */
export function compiledKernels(parameters: readonly Expr[]): KernelSet {
  return new CompiledSet(parameters);
}

/** Its parts exist only once the memory does, so reading one earlier throws. */
class CompiledKernel implements Kernel {
  linked?: Kernel;

  /** The outputs follow the inputs, which start at `address`. */
  constructor(
    readonly address: number,
    readonly inputCount: number,
    readonly outputCount: number,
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

  add(inputs: readonly Expr[], outputs: readonly Expr[]): Kernel {
    if (this.parameterValues) throw new Error('The kernels are already linked');
    const address = this.allocate(inputs.length + outputs.length);
    const inputAddresses = addressesOf(inputs, address);
    const steps = schedule(outputs, {
      symbol: (symbol) => {
        const found = inputAddresses.get(symbol) ?? this.parameterAddresses.get(symbol);
        if (found === undefined) throw new Error(`${symbol.name} is neither an input nor a parameter`);
        return found;
      },
      table: (table) => {
        if (!this.tables.has(table)) this.tables.set(table, this.allocate(table.length));
        return this.tables.get(table)!;
      },
      output: (index) => address + DOUBLE * (inputs.length + index),
      call: (callee, inputCount) => this.callSite(callee, inputCount),
    });
    this.module.export(String(this.kernels.length), this.emitter.kernel(steps));
    const kernel = new CompiledKernel(address, inputs.length, outputs.length);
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
      kernel.linked = {
        input: new Float64Array(buffer, kernel.address, kernel.inputCount),
        output: new Float64Array(buffer, kernel.address + DOUBLE * kernel.inputCount, kernel.outputCount),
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

  private allocate(doubles: number): number {
    const address = this.usedBytes;
    this.usedBytes += DOUBLE * doubles;
    return address;
  }
}

function addressesOf(symbols: readonly Expr[], first: number): Map<Expr, number> {
  const addresses = new Map<Expr, number>();
  symbols.forEach((symbol, i) => addresses.set(symbol, first + DOUBLE * i));
  return addresses;
}
