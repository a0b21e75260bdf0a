import type { Expr } from '../symbolic/expr';

/** Fill `input`, call `run`, read `output`. Both arrays keep their place in memory for the kernel's life. */
export interface Kernel {
  readonly input: Float64Array;
  readonly output: Float64Array;
  readonly run: () => void;
}

/** A kernel that runs at several points at once. Entry k of point p is at `starts[p] + stride * k`, in `input` or `output`. */
export interface BatchKernel extends Kernel {
  readonly starts: readonly number[];
  readonly stride: number;
}

/** Kernels that are compiled together and read one vector of parameter values. */
export interface KernelSet {
  /** `inputs` are symbols. The kernel may be used once the set is linked. */
  add(inputs: readonly Expr[], outputs: readonly Expr[]): Kernel;
  /** The outputs are computed in the `order` of their indices, which should keep together those that share their parts. */
  addBatch(inputs: readonly Expr[], outputs: readonly Expr[], order: readonly number[]): BatchKernel;
  link(): void;
  /** After linking. Values are in the order of the symbols that the set was made with. */
  setParameters(values: ArrayLike<number>): void;
}
