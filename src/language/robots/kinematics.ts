import type { Articulation, Pose } from '../../model/robot';
import type { Expr } from '../../symbolic/expr';
import { AT_ORIGIN, type Vector } from './poses';
import type { Exprs, Vectors } from './vectors';

/** A body's frame in its parent's, at a position of its joint. The rotation is kept as two sparse factors. */
export class JointFrame {
  /** Of the body's origin, in the parent's frame. */
  readonly offset: Exprs;
  private readonly fixed: Expr[][];
  private readonly turn: Expr[][];

  constructor(
    private readonly v: Vectors,
    { placement, slides, coordinate }: Articulation,
    q: Exprs,
  ) {
    const { graph } = v;
    const { zero, one } = graph;
    const [angle, travel] = slides ? [zero, q[coordinate]] : [q[coordinate], zero];
    const [c, s] = [graph.unary('cos', angle), graph.unary('sin', angle)];
    this.fixed = v.constantRows(placement.rotation);
    this.turn = [
      [c, graph.neg(s), zero],
      [s, c, zero],
      [zero, zero, one],
    ];
    this.offset = v.add(v.constant(placement.position), v.apply(this.fixed, [zero, zero, travel]));
  }

  /** A direction in the parent's axes, in the body's. */
  toBody(x: Exprs): Expr[] {
    return this.v.applyTransposed(this.turn, this.v.applyTransposed(this.fixed, x));
  }

  toParent(x: Exprs): Expr[] {
    return this.v.apply(this.fixed, this.v.apply(this.turn, x));
  }
}

interface Frame {
  rotation: Exprs[];
  position: Exprs;
}

/** The bodies' frames in the world at one `q`. Each is worked out when it is first needed. */
export class Kinematics {
  private readonly frames: Map<number, Frame>;

  constructor(
    private readonly v: Vectors,
    private readonly bodies: readonly Articulation[],
    private readonly q: Exprs,
  ) {
    this.frames = new Map([[-1, { rotation: v.constantRows(AT_ORIGIN.rotation), position: v.zero }]]);
  }

  /** A point that is fixed in a body. */
  point(body: number, local: Vector): Expr[] {
    return this.v.add(this.frame(body).position, this.direction(body, local));
  }

  direction(body: number, local: Vector): Expr[] {
    return this.v.apply(this.frame(body).rotation, this.v.constant(local));
  }

  /** Of a frame that is fixed in a body, by rows. */
  rotation(body: number, { rotation }: Pose): Expr[][] {
    return this.frame(body).rotation.map((row) => this.v.applyTransposed(this.v.constantRows(rotation), row));
  }

  private frame(body: number): Frame {
    if (!this.frames.has(body)) {
      const { v } = this;
      const { rotation, position } = this.frame(this.bodies[body].parent);
      const joint = new JointFrame(v, this.bodies[body], this.q);
      this.frames.set(body, {
        rotation: rotation.map((row) => joint.toBody(row)),
        position: v.add(position, v.apply(rotation, joint.offset)),
      });
    }
    return this.frames.get(body)!;
  }
}
