import type { Callee } from '../symbolic/callee';
import { inTopic, type Builtin } from './builtins/builtin';
import { describeShape, generate, sameShape, type Shape, type Tensor } from './tensor';

/** A function from outside the text. Its callee takes the arguments flattened and joined, and gives the value flattened. */
interface Supplied {
  callee: Callee;
  inputs: readonly { name: string; shape: Shape }[];
  shape: Shape;
}

export type SuppliedFunctions = ReadonlyMap<string, Builtin>;

/** The text calls it as it does a built-in function. */
export function asBuiltin({ callee, inputs, shape }: Supplied): Builtin {
  return inTopic('Supplied', [
    {
      signature: `${callee.name}(${inputs.map(({ name }) => name).join(', ')})`,
      doc: 'Written in JavaScript',
      shapes: inputs.map((input) => ({
        wanted: describeShape(input.shape),
        allows: (given) => sameShape(given, input.shape),
      })),
      lower: (args, { graph }): Tensor => {
        const flat = args.flatMap(({ elements }) => elements);
        return generate(shape, (output) => graph.call(callee, output, flat));
      },
    },
  ])[0];
}
