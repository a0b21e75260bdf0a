/** Numbers, or arrays of them to any depth. A complex number is a pair. */
export type Numbers = number | Numbers[];

/** An expression of `a`, `b`, `c` and `d`, with the truth that it must match. */
export interface Trial {
  text: string;
  /** One for each input; its elements, or their parts, are drawn from -1 to 1. */
  shapes: number[][];
  truth(...inputs: never[]): Numbers;
  isComplex: boolean;
}

export function trial(text: string, shapes: number[][], truth: Trial['truth']): Trial {
  return { text, shapes, truth, isComplex: false };
}

export function complexTrial(text: string, shapes: number[][], truth: Trial['truth']): Trial {
  return { text, shapes, truth, isComplex: true };
}

/** The text of the one file, `data.csv`, that trials can read. */
export const DATA = 'h,drag\n1,2\n3,4\n';
