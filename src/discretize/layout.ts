import { pollRarely } from '../interrupt/poll';
import type { Control, Model } from '../model/model';
import type { Trajectory } from '../model/trajectory';
import type { Dynamics } from './discretizer';

/**
 * Where each unknown sits in the one vector z: node after node, then the variables, then the integrals.
 * A "point" holds one instant's components: states, controls, epigraph variables and variables, and then `tau` and its
 * place on the mesh.
 */
export class Layout {
  readonly size: number;
  readonly stateCount: number;
  /** States, controls and epigraph variables. */
  readonly movingCount: number;
  /** Those and the variables: the differentiated entries of a point. */
  readonly componentCount: number;
  readonly firstVariable: number;
  readonly firstIntegral: number;
  /** By phase and node: the index in z of each component. */
  readonly nodes: Int32Array[][];
  /** By phase and interval: the indices in z, ascending, that the interval depends on. */
  readonly intervals: Int32Array[][];
  /** By component: its indices in z, ascending. */
  readonly indices: number[][];
  /** For each entry of z but the integrals: its component. */
  readonly component: Int32Array;
  readonly interval: Omit<Dynamics, 'rates' | 'switches'>;
  private readonly controlCount: number;

  /** `holds` covers the controls and then the epigraph variables. */
  constructor(
    model: Model,
    readonly holds: readonly Control['hold'][],
    readonly meshes: readonly Float64Array[],
  ) {
    const stateCount = (this.stateCount = model.states.length);
    const moving = (this.movingCount = stateCount + holds.length);
    this.controlCount = model.controls.length;
    this.componentCount = moving + model.variables.length;
    const components: number[] = [];
    const isHeld = (c: number): boolean => holds[c - stateCount] === 'constant';
    this.nodes = meshes.map((mesh) => {
      const nodes = Array.from(mesh, () => new Int32Array(this.componentCount));
      nodes.forEach((node, k) => {
        pollRarely(moving);
        for (let c = 0; c < moving; c++) {
          node[c] = k === mesh.length - 1 && isHeld(c) ? nodes[k - 1][c] : components.push(c) - 1;
        }
      });
      return nodes;
    });
    this.firstVariable = components.length;
    const allNodes = this.nodes.flat();
    for (let c = moving; c < this.componentCount; c++) {
      const index = components.push(c) - 1;
      for (const node of allNodes) node[c] = index;
    }
    this.component = Int32Array.from(components);
    this.indices = Array.from({ length: this.componentCount }, () => []);
    components.forEach((c, index) => this.indices[c].push(index));
    this.firstIntegral = components.length;
    this.size = components.length + model.integrals.length;

    const ramps = holds.flatMap((hold, j) => (hold === 'linear' ? stateCount + j : []));
    const startColumn = Int32Array.from({ length: this.componentCount }, (_, c) =>
      c < moving ? c : c + ramps.length,
    );
    const endColumn = startColumn.slice();
    ramps.forEach((c, j) => (endColumn[c] = moving + j));
    this.interval = { stateCount, width: this.componentCount + ramps.length, startColumn, endColumn };
    this.intervals = this.nodes.map((nodes) =>
      nodes
        .slice(1)
        .map((next, k) =>
          Int32Array.of(
            ...nodes[k].subarray(0, moving),
            ...ramps.map((c) => next[c]),
            ...next.subarray(moving),
          ),
        ),
    );
  }

  /** Writes the point at a node. With `wanted`, it may leave the other entries as they are. */
  readPoint(
    z: Float64Array,
    phase: number,
    node: number,
    point: Float64Array,
    wanted?: Int32Array,
  ): Float64Array {
    const indices = this.nodes[phase][node];
    if (!wanted) for (let c = 0; c < indices.length; c++) point[c] = z[indices[c]];
    else
      for (let k = 0; k < wanted.length && wanted[k] < indices.length; k++)
        point[wanted[k]] = z[indices[wanted[k]]];
    point[indices.length] = node / (this.meshes[phase].length - 1);
    point[indices.length + 1] = this.meshes[phase][node];
    return point;
  }

  trajectory(z: Float64Array): Trajectory {
    const read = (node: Int32Array, from: number, count: number): Float64Array => {
      const values = new Float64Array(count);
      for (let i = 0; i < count; i++) values[i] = z[node[from + i]];
      return values;
    };
    return {
      variables: z.slice(this.firstVariable, this.firstIntegral),
      phases: this.nodes.map((nodes, phase) => ({
        mesh: this.meshes[phase],
        states: nodes.map((node) => read(node, 0, this.stateCount)),
        controls: nodes.map((node) => read(node, this.stateCount, this.controlCount)),
      })),
    };
  }
}
