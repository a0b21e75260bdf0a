import type { Expr } from '../../symbolic/expr';
import { vectorOf, type Call, type Definition } from '../builtins/builtin';
import { crossProduct } from '../builtins/matrices';
import { matrix, vector, type Tensor } from '../tensor';
import { over } from './vectors';

/** Between the J2000 ecliptic and the equator: 84381.448 arcseconds. */
export const OBLIQUITY = (84381.448 * Math.PI) / (180 * 3600);

function turnAboutX(angle: number): (args: Tensor[], call: Call) => Tensor {
  return ([{ elements }], { graph }) => {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const row = (...weights: number[]): Expr =>
      graph.dot(
        weights.map((weight) => graph.constant(weight)),
        elements,
      );
    return vector([elements[0], row(0, cos, -sin), row(0, sin, cos)]);
  };
}

export const FRAMES: Definition[] = [
  {
    signature: 'to_equatorial(v)',
    doc: "A vector of the J2000 ecliptic, in the axes of the Earth's equator (ICRF).",
    shapes: [vectorOf(3)],
    lower: turnAboutX(OBLIQUITY),
  },
  {
    signature: 'to_ecliptic(v)',
    doc: 'The reverse of to_equatorial.',
    shapes: [vectorOf(3)],
    lower: turnAboutX(-OBLIQUITY),
  },
  {
    signature: 'rtn(r, v)',
    doc: 'The radial, transverse and normal directions, as rows: rtn(r, v) @ a gives the parts of a along them.',
    shapes: [vectorOf(3), vectorOf(3)],
    lower([r, v], { graph }): Tensor {
      const [radial, normal] = [r.elements, crossProduct(graph, r.elements, v.elements)].map((own) =>
        over(graph, own, graph.norm(own)),
      );
      return matrix([radial, crossProduct(graph, normal, radial), normal]);
    },
  },
];
