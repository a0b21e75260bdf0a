import type { BatchKernel, Kernel } from './kernel';

/** A batch kernel, used for one point at a time. */
export function oneAtATime(batch: BatchKernel, inputCount: number, outputCount: number): Kernel {
  const [input, output] = [new Float64Array(inputCount), new Float64Array(outputCount)];
  const run = (): void => {
    const { starts, stride } = batch;
    for (const start of starts)
      for (let k = 0; k < inputCount; k++) batch.input[start + stride * k] = input[k];
    batch.run();
    for (let k = 0; k < outputCount; k++) output[k] = batch.output[stride * k];
  };
  return { input, output, run };
}
