import { differenced, type Evaluate, type Sampled } from './differences';

/** A vector function that a graph calls without seeing inside. Its derivatives, of any order, are callees too. */
export class Callee {
  private readonly input: Float64Array;
  private readonly output: Float64Array;
  /** Where each output's entries begin in the Jacobian. */
  private readonly starts: number[];
  private derivative?: Callee;
  private isCurrent = false;

  /** With no `jacobian`, it is found by differences. */
  constructor(
    readonly name: string,
    private readonly f: Sampled,
    private readonly jacobian?: Pick<Sampled, 'evaluate' | 'noise'>,
  ) {
    this.input = new Float64Array(f.scales.length);
    this.output = new Float64Array(f.uses.length);
    let start = 0;
    this.starts = f.uses.map(({ length }) => (start += length) - length);
  }

  get outputCount(): number {
    return this.output.length;
  }

  /** Valid until the next call. The last point is remembered, as each output is a node of its own. */
  at(point: ArrayLike<number>): Float64Array {
    const { input, output } = this;
    for (let i = 0; i < input.length; i++) {
      if (!Object.is(input[i], point[i])) this.isCurrent = false;
      input[i] = point[i];
    }
    if (!this.isCurrent) this.f.evaluate(input, output);
    this.isCurrent = true;
    return output;
  }

  /** Which output of which callee is the derivative of an output by an input. There is none where it is zero. */
  slope(output: number, input: number): { callee: Callee; output: number } | undefined {
    const { uses, scales } = this.f;
    const place = uses[output].indexOf(input);
    if (place < 0) return undefined;
    this.derivative ??= new Callee(`the derivative of ${this.name}`, {
      ...(this.jacobian ?? byDifferences(this.f)),
      uses: uses.flatMap((columns) => columns.map(() => columns)),
      scales,
    });
    return { callee: this.derivative, output: this.starts[output] + place };
  }
}

export function byDifferences(f: Sampled): { evaluate: Evaluate; noise: number } {
  return { evaluate: differenced(f), noise: f.noise ** (2 / 3) };
}
