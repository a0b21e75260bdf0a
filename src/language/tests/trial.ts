/** Numbers, or arrays of them to any depth. */
export type Numbers = number | Numbers[];

/** An expression of `a`, `b`, `c` and `d`, with the truth that it must match. */
export interface Trial {
  text: string;
  /** One for each input; its elements are drawn from -1 to 1. */
  shapes: number[][];
  truth(...inputs: never[]): Numbers;
}

export function trial(text: string, shapes: number[][], truth: Trial['truth']): Trial {
  return { text, shapes, truth };
}
