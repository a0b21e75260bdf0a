import type { Expr } from '../../symbolic/expr';
import { JointFrame } from './kinematics';
import type { Body, Inertia } from './tree';
import { columnsOf, type Exprs, type Vectors } from './vectors';

/*
 * Vectors of 6 are in a body's own frame, angular part first: a torque about its origin and a force, or its angular
 * acceleration and its origin's acceleration. That is the ordinary acceleration, not the spatial one, so that no linear
 * velocity is needed. Gravity enters as an upward acceleration of the base.
 */

/** The terms of a body's equations that come from the joints' speeds alone. */
interface Bias {
  acceleration: Exprs;
  force: Exprs;
}

/** Which of the 6 components a body's joint moves. */
const axisOf = ({ slides }: Body): number => (slides ? 5 : 2);

/** The recursive algorithms at one `q`. Each but the mass matrix adds a fixed number of operations for each joint. */
export class Dynamics {
  private readonly frames: JointFrame[];
  private readonly inertias: Expr[][][];

  constructor(
    private readonly v: Vectors,
    private readonly bodies: readonly Body[],
    q: Exprs,
  ) {
    this.frames = bodies.map((body) => new JointFrame(v, body, q));
    this.inertias = bodies.map(({ inertia }) => v.constantRows(spatialInertia(inertia)));
  }

  /** The joints' efforts, by the recursive Newton–Euler algorithm. */
  inverse(speeds: Exprs, accelerations: Exprs, gravity: Exprs): Expr[] {
    const { v, bodies } = this;
    const biases = this.biases(speeds);
    const motions: Exprs[] = [];
    const forces = bodies.map((body, i) => {
      const carried = this.carried(i, motions[body.parent], biases[i], gravity);
      motions[i] = this.withJoint(body, carried, accelerations[body.coordinate]);
      return v.add(v.apply(this.inertias[i], motions[i]), biases[i].force);
    });
    const efforts: Expr[] = [];
    for (const [i, body] of [...bodies.entries()].reverse()) {
      efforts[body.coordinate] = forces[i][axisOf(body)];
      if (body.parent >= 0)
        forces[body.parent] = v.add(forces[body.parent], this.forceOnParent(i, forces[i]));
    }
    return efforts;
  }

  /**
   * The joints' accelerations, by the articulated-body algorithm. Each body's pivot is the inertia that its joint
   * feels with the joints beyond it free; the accelerations exist only if all are positive.
   */
  forward(speeds: Exprs, efforts: Exprs, gravity: Exprs): { accelerations: Expr[]; pivots: Expr[] } {
    const { v, bodies } = this;
    const { graph } = v;
    const biases = this.biases(speeds);
    const inertias: Exprs[][] = [...this.inertias];
    const forces = biases.map(({ force }) => force);
    const solved: { gains: Exprs; free: Expr; pivot: Expr }[] = [];
    for (const [i, body] of [...bodies.entries()].reverse()) {
      const k = axisOf(body);
      const column = inertias[i][k];
      const pivot = column[k];
      const gains = column.map((x, j) => (j === k ? graph.one : graph.binary('ratio', x, pivot)));
      const spare = graph.sub(efforts[body.coordinate], forces[i][k]);
      solved[i] = { gains, free: graph.div(spare, pivot), pivot };
      if (body.parent < 0) continue;
      const reduced = symmetric((r, c) =>
        r === k || c === k ? graph.zero : graph.sub(inertias[i][r][c], graph.mul(column[r], gains[c])),
      );
      const force = v
        .add(forces[i], v.apply(reduced, biases[i].acceleration), v.scale(gains, spare))
        .with(k, efforts[body.coordinate]);
      inertias[body.parent] = this.withChild(inertias[body.parent], i, reduced);
      forces[body.parent] = v.add(forces[body.parent], this.forceOnParent(i, force));
    }
    const motions: Exprs[] = [];
    const accelerations: Expr[] = [];
    bodies.forEach((body, i) => {
      const carried = this.carried(i, motions[body.parent], biases[i], gravity);
      accelerations[body.coordinate] = graph.sub(solved[i].free, graph.dot(solved[i].gains, carried));
      motions[i] = this.withJoint(body, carried, accelerations[body.coordinate]);
    });
    return { accelerations, pivots: solved.map(({ pivot }) => pivot) };
  }

  /** By rows, from the composite-rigid-body algorithm. */
  massMatrix(): Expr[][] {
    const { bodies } = this;
    const inertias: Exprs[][] = [...this.inertias];
    const rows = bodies.map(() => bodies.map(() => this.v.graph.zero));
    for (const [i, body] of [...bodies.entries()].reverse()) {
      if (body.parent >= 0) inertias[body.parent] = this.withChild(inertias[body.parent], i, inertias[i]);
      let force = inertias[i][axisOf(body)];
      for (let j = i; j >= 0; j = bodies[j].parent) {
        const [a, b] = [body.coordinate, bodies[j].coordinate];
        rows[a][b] = rows[b][a] = force[axisOf(bodies[j])];
        force = this.forceOnParent(j, force);
      }
    }
    return rows;
  }

  private biases(speeds: Exprs): Bias[] {
    const { v } = this;
    const { zero } = v.graph;
    const rates: Exprs[] = [];
    return this.bodies.map(({ parent, coordinate, slides, inertia }, i) => {
      const frame = this.frames[i];
      const above = rates[parent] ?? v.zero;
      const inherited = frame.toBody(above);
      const own = [zero, zero, speeds[coordinate]];
      const rate = (rates[i] = slides ? inherited : v.add(inherited, own));
      const centripetal = frame.toBody(v.cross(above, v.cross(above, frame.offset)));
      const coupling = v.cross(inherited, own);
      return {
        acceleration: slides
          ? [...v.zero, ...v.add(centripetal, v.scale(coupling, v.graph.constant(2)))]
          : [...coupling, ...centripetal],
        force: [
          ...v.cross(rate, v.apply(v.constantRows(inertia.rotational), rate)),
          ...v.cross(rate, v.cross(rate, v.constant(inertia.moment))),
        ],
      };
    });
  }

  /** A body's acceleration if its joint has none, from its parent's, or else the base's. */
  private carried(i: number, above: Exprs | undefined, { acceleration }: Bias, gravity: Exprs): Expr[] {
    const { v } = this;
    const frame = this.frames[i];
    const [angular, linear] = above ? halves(above) : [v.zero, v.sub(v.zero, gravity)];
    const atOrigin = v.add(linear, v.cross(angular, frame.offset));
    return v.add([...frame.toBody(angular), ...frame.toBody(atOrigin)], acceleration);
  }

  private withJoint(body: Body, motion: Exprs, acceleration: Expr): Expr[] {
    return motion.with(axisOf(body), this.v.graph.add(motion[axisOf(body)], acceleration));
  }

  private forceOnParent(i: number, wrench: Exprs): Expr[] {
    const frame = this.frames[i];
    const [torque, force] = halves(wrench).map((half) => frame.toParent(half));
    return [...this.v.add(torque, this.v.cross(frame.offset, force)), ...force];
  }

  /** A parent's 6×6 inertia with that of its child `i` added. */
  private withChild(parent: readonly Exprs[], i: number, child: readonly Exprs[]): Expr[][] {
    const moved = (rows: readonly Exprs[]): Expr[][] => rows.map((row) => this.forceOnParent(i, row));
    const inParent = moved(columnsOf(moved(child)));
    return symmetric((r, c) => this.v.graph.add(parent[r][c], inParent[r][c]));
  }
}

function halves(six: Exprs): Exprs[] {
  return [six.slice(0, 3), six.slice(3)];
}

/** 6×6. Both triangles are the upper one's nodes. */
function symmetric(entry: (row: number, column: number) => Expr): Expr[][] {
  const rows: Expr[][] = [];
  for (let r = 0; r < 6; r++)
    rows.push(Array.from({ length: 6 }, (_, c) => (c < r ? rows[c][r] : entry(r, c))));
  return rows;
}

function spatialInertia({ mass, moment: [x, y, z], rotational }: Inertia): number[][] {
  return [
    [...rotational[0], 0, -z, y],
    [...rotational[1], z, 0, -x],
    [...rotational[2], -y, x, 0],
    [0, z, -y, mass, 0, 0],
    [-z, 0, x, 0, mass, 0],
    [y, -x, 0, 0, 0, mass],
  ];
}
