import { expectMemory, poll } from '../interrupt/poll';
import {
  newRow,
  type EvaluationError,
  type Evaluation,
  type ScaleGroup,
  type Segment,
  type ConstraintRow,
} from './constraint-row';
import { valueAtCrossing } from './crossing';
import type { Accuracy, Discretizer, Flow, Grid, Interval } from './discretizer';
import { Duals } from './duals';
import { footprintOf } from './footprint';
import { IntegratorAccuracy } from './integrator-accuracy';
import type { Layout } from './layout';
import type { Program, ConstraintFunction } from './program';

/**
 * A program as a finite problem for one solve: minimise a function of z subject to constraint rows.
 * The path points, which are the rows between nodes, and the integrator's steps, change as the solve goes on.
 */
export class Transcription {
  readonly layout: Layout;
  readonly flows: Flow[];
  readonly segments: Segment[] = [];
  /** The rows at nodes and on the whole trajectory, but for those that are `far`. */
  nodeRows: ConstraintRow[] = [];
  /** All of them, by constraint function. */
  readonly rowsByFunction = new Map<ConstraintFunction, ConstraintRow[]>();
  readonly scaleGroups = new Map<ConstraintFunction, ScaleGroup>();
  /** Every row; an evaluation's values follow this list as it was then. */
  rows: ConstraintRow[] = [];
  readonly duals: Duals;
  readonly accuracy: IntegratorAccuracy;
  /** A typical magnitude of change for each entry of z. */
  readonly scales: Float64Array;
  /** For each but the integrals: the share of its component's scale that it has. */
  readonly shares: Float64Array;
  /** Why the last evaluation failed. */
  evaluationError?: EvaluationError;
  /** Scratch, as long as the dynamics' input. */
  readonly point: Float64Array;
  private readonly interval: Interval;

  constructor(
    readonly program: Program,
    public parameters: Float64Array,
    discretizer: Discretizer,
  ) {
    expectMemory(footprintOf(program));
    const layout = (this.layout = program.layout);
    const { inputCount, outputCount } = program.phases[0].dynamics.rates;
    this.flows = program.phases.map((phase) => discretizer.createFlow(phase.dynamics));
    this.accuracy = new IntegratorAccuracy(layout.stateCount, outputCount - layout.stateCount);
    this.duals = new Duals(() => this.rows, layout.size);
    this.scales = new Float64Array(layout.size).fill(1);
    this.point = new Float64Array(inputCount);
    this.interval = { from: new Float64Array(inputCount), to: new Float64Array(inputCount), index: 0 };
    this.shares = new Float64Array(layout.firstIntegral).fill(1);
    layout.intervals.forEach((intervals, phase) =>
      intervals.forEach((_, node) => {
        // Not by `map`: once optimised it makes another kind of array, and V8 then recompiles the hot loops.
        const defects: ConstraintRow[] = [];
        for (let state = 0; state < layout.stateCount; state++)
          defects.push(newRow({ equality: true, group: { scale: 0, rounding: 0 }, state, phase, node }));
        const usesEpigraph = new Array<boolean>(program.epigraphs.length).fill(true);
        this.segments.push({
          phase,
          node,
          index: this.segments.length,
          defects,
          pathPoints: [],
          usesEpigraph,
          stops: [],
        });
      }),
    );
    for (const fn of program.functions) {
      const { equality, phase, nodes } = fn;
      const group = { scale: 0, rounding: 0 };
      this.scaleGroups.set(fn, group);
      const rows = (phase === undefined ? [0] : nodes).map((node) =>
        newRow({ fn, equality, group, phase: phase ?? 0, node }),
      );
      this.rowsByFunction.set(fn, rows);
    }
    this.listNodeRows();
    this.activate();
  }

  /** Takes over the rows, multipliers, scales and accuracy that another transcription of the program came to. */
  inherit(earlier: Transcription): void {
    for (const [fn, group] of this.scaleGroups) group.scale = earlier.scaleGroups.get(fn)!.scale;
    const copy = (row: ConstraintRow, from: ConstraintRow): void => {
      this.duals.set(row, from.fn?.fixesVariable ? 0 : from.multiplier);
      row.dormant = from.dormant;
      row.far = from.far;
    };
    for (const [fn, rows] of earlier.rowsByFunction)
      this.rowsByFunction.get(fn)!.forEach((row, k) => copy(row, rows[k]));
    this.segments.forEach((segment, k) => {
      const { defects, pathPoints, usesEpigraph } = earlier.segments[k];
      segment.defects.forEach((row, state) => copy(row, defects[state]));
      segment.pathPoints = pathPoints.map((row) =>
        newRow({ ...row, meritWeight: 0, group: this.scaleGroups.get(row.fn!)! }),
      );
      segment.stops = earlier.segments[k].stops;
      usesEpigraph.forEach((on, j) => (segment.usesEpigraph[j] = on));
    });
    earlier.duals.ofBounds().forEach((multiplier, index) => this.duals.setBound(index, multiplier));
    this.shares.set(earlier.shares);
    this.accuracy.inherit(earlier.accuracy);
    this.listNodeRows();
  }

  /** Solves of one program share its kernels, so each must restore its own parameters when it resumes. */
  activate(): void {
    this.program.kernels.setParameters(this.parameters);
  }

  /** Sets the scale of every entry of z, and of every defect, from its component's. */
  setScales(components: ArrayLike<number>, shares = this.shares): void {
    const { layout, scales } = this;
    const { component } = layout;
    this.shares.set(shares);
    for (let i = 0; i < component.length; i++) scales[i] = shares[i] * components[component[i]];
    for (let c = 0; c < layout.stateCount; c++) this.accuracy.setScale(c, components[c]);
    for (const { phase, node, defects } of this.segments) {
      const next = layout.nodes[phase][node + 1];
      for (let c = 0; c < defects.length; c++) defects[c].group.scale = scales[next[c]];
    }
  }

  /** Call after changing which rows are far. */
  listNodeRows(): void {
    this.nodeRows = [];
    for (const rows of this.rowsByFunction.values())
      for (const row of rows) if (!row.far) this.nodeRows.push(row);
    this.listRows();
  }

  /** Call after changing the rows between nodes. */
  listRows(): void {
    const rows = (this.rows = this.nodeRows.slice());
    for (const { defects, pathPoints } of this.segments) rows.push(...defects, ...pathPoints);
    rows.forEach((row, index) => (row.index = index));
  }

  /** What a row's term reads, for a row that is not between nodes. Other entries may be stale. */
  inputOf(row: ConstraintRow, z: Float64Array): Float64Array {
    const { phase, term } = row.fn!;
    return phase === undefined ? z : this.layout.readPoint(z, phase, row.node, this.point, term.slots);
  }

  /** The indices in z of the unknowns of such a row's term. */
  columnsOf(row: ConstraintRow): Int32Array {
    const { term, phase } = row.fn!;
    if (phase === undefined) return term.unknowns;
    const indices = this.layout.nodes[phase][row.node];
    const columns = new Int32Array(term.unknowns.length);
    for (let k = 0; k < columns.length; k++) columns[k] = indices[term.unknowns[k]];
    return columns;
  }

  timeOf(z: Float64Array, phase: number, node: number, s = 0): number {
    const at = (k: number): number =>
      this.program.phases[phase].clock.value(this.layout.readPoint(z, phase, k, this.point));
    return s === 0 ? at(node) : (1 - s) * at(node) + s * at(node + 1);
  }

  /** Runs the segment's flow across it. */
  integrate(segment: Segment, z: Float64Array, grid?: Grid): Grid | undefined {
    const accuracy = this.accuracyOn(segment);
    return this.flows[segment.phase].integrate(this.intervalOf(segment, z), accuracy, grid);
  }

  /** Runs it again for a point that has been evaluated. That must succeed, though the scales may have shrunk since. */
  retrace(segment: Segment, { z, grids }: Pick<Evaluation, 'z' | 'grids'>): Grid {
    const grid = grids[segment.index];
    const found = this.integrate(segment, z, grid);
    if (found) return found;
    const anyError = { ...this.accuracyOn(segment), tolerance: Infinity, minSteps: 0, stops: [] };
    return this.flows[segment.phase].integrate(this.intervalOf(segment, z), anyError, grid) ?? grid;
  }

  private accuracyOn({ phase, node, stops }: Segment): Accuracy {
    return this.accuracy.on(this.shares, this.layout.nodes[phase][node + 1], stops);
  }

  private intervalOf({ phase, node, usesEpigraph }: Segment, z: Float64Array): Interval {
    const { layout, interval } = this;
    const { from, to } = interval;
    const mesh = layout.meshes[phase];
    const width = layout.componentCount + 2;
    layout.readPoint(z, phase, node, from);
    layout.readPoint(z, phase, node + 1, to);
    for (let c = layout.stateCount; c < layout.movingCount; c++)
      if (layout.holds[c - layout.stateCount] === 'constant') to[c] = from[c];
    interval.index = node;
    from[width] = to[width] = mesh[node + 1] - mesh[node];
    for (let j = 0; j < usesEpigraph.length; j++)
      from[width + 1 + j] = to[width + 1 + j] = usesEpigraph[j] ? 1 : -1;
    return interval;
  }

  /** Undefined, with `evaluationError` set, if some value is not finite. `grids` are kept where they are accurate enough. */
  evaluate(unknowns: Float64Array, grids?: readonly Grid[]): Evaluation | undefined {
    const { layout, program, point } = this;
    const z = unknowns.slice();
    const values = new Float64Array(this.rows.length);
    const integralSizes = new Float64Array(layout.size - layout.firstIntegral);
    const evaluation: Evaluation = { z, objective: 0, values, grids: [], integralSizes };
    const record = (row: ConstraintRow, input: Float64Array, isBetween = false): boolean => {
      const { fn, phase, node } = row;
      const shift = row.crossing ? row.crossing.weight * row.crossing.literal.value(input) : 0;
      const value = (values[row.index] = fn!.term.value(input) + shift);
      if (Number.isFinite(value) || (value === -Infinity && !row.equality)) return true;
      // Only the entries that the term reads have been written.
      if (isBetween) this.flows[phase].pointAt(row.s, input);
      else if (input !== z) layout.readPoint(z, phase, node, input);
      this.evaluationError = {
        z,
        cause: fn!,
        phase,
        node,
        point: input === z ? undefined : input.slice(),
      };
      return false;
    };

    for (const row of this.nodeRows) {
      const { phase, epigraph } = row.fn!;
      if (phase === undefined) continue;
      if (!record(row, this.inputOf(row, z))) return undefined;
      if (epigraph === undefined) continue;
      z[this.epigraphIndex(row)] += program.epigraphs[epigraph].bend * values[row.index];
      values[row.index] = 0;
    }
    z.fill(0, layout.firstIntegral);
    for (const segment of this.segments) {
      poll();
      const { phase, node } = segment;
      const flow = this.flows[phase];
      const grid = this.integrate(segment, z, grids?.[segment.index]);
      if (!grid) {
        this.evaluationError = { z, cause: 'dynamics', phase, node, point: flow.failedAt };
        return undefined;
      }
      evaluation.grids.push(grid);
      const next = layout.nodes[phase][node + 1];
      for (let c = 0; c < layout.stateCount; c++) values[segment.defects[c].index] = flow.end[c] - z[next[c]];
      for (let j = 0; j < integralSizes.length; j++) {
        z[layout.firstIntegral + j] += flow.end[layout.stateCount + j];
        integralSizes[j] += Math.abs(flow.end[layout.stateCount + j]);
      }
      for (const row of segment.pathPoints) {
        flow.pointAt(row.s, point, row.crossing ? undefined : row.fn!.term.slots);
        if (!record(row, point, true)) return undefined;
      }
    }
    for (const segment of this.segments) {
      for (const row of segment.pathPoints) {
        const value = row.crossing && valueAtCrossing(this, evaluation, segment, row);
        if (value !== undefined && Number.isFinite(value)) values[row.index] = value;
      }
    }
    for (const row of this.nodeRows) {
      if (row.fn!.phase === undefined && !record(row, z)) return undefined;
    }
    evaluation.objective = program.objective.value(z);
    if (Number.isFinite(evaluation.objective)) return evaluation;
    this.evaluationError = { z, cause: 'objective', phase: 0, node: 0 };
    return undefined;
  }

  /** The index in z of the epigraph variable that the row defines. */
  epigraphIndex({ fn, phase, node }: ConstraintRow): number {
    const { layout, program } = this;
    return layout.nodes[phase][node][layout.movingCount - program.epigraphs.length + fn!.epigraph!];
  }
}
