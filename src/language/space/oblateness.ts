import { SCALAR, vectorOf, type Call, type Definition } from '../builtins/builtin';
import { vector, type Tensor } from '../tensor';

function j2Acceleration([{ elements: r }, ...rest]: Tensor[], { graph }: Call): Tensor {
  const [mu, radius, j2] = rest.map(({ elements }) => elements[0]);
  const squared = graph.dot(r, r);
  const strength = graph.mul(graph.mul(graph.constant(1.5), j2), graph.mul(mu, graph.square(radius)));
  const factor = graph.div(strength, graph.mul(graph.square(squared), graph.norm(r)));
  const polar = graph.div(graph.mul(graph.constant(5), graph.square(r[2])), squared);
  return vector(
    r.map((e, i) => graph.mul(graph.mul(factor, e), graph.sub(polar, graph.constant(i === 2 ? 3 : 1)))),
  );
}

export const OBLATENESS: Definition = {
  signature: 'j2_acceleration(r, mu, radius, j2)',
  doc: "What a body's oblateness adds to its gravity, with z along its pole.",
  shapes: [vectorOf(3), SCALAR, SCALAR, SCALAR],
  lower: j2Acceleration,
};
