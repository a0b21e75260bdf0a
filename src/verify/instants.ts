import { pollRarely } from '../interrupt/poll';
import type { KernelSet } from '../kernel/kernel';
import { nodeIndex, type Model } from '../model/model';
import type { Trajectory } from '../model/trajectory';
import { when } from '../model/wording';
import { guidesOf } from '../simulate/guides';
import { checkedPartsFor, intervalCount } from '../simulate/parts';
import { channelOf, Probe, raise } from '../simulate/probe';
import { Scanner, type Scan } from '../simulate/scanner';
import type { Simulation } from '../simulate/simulation';
import { Ranges } from '../simulate/sizes';
import { coverage, type Piece } from './coverage';
import { LogicCheck, type LogicReading } from './logic';
import type { Condition } from './requirements';
import { isInstant, Timings, type Reaches } from './timings';
import { CONSTRAINT_TOLERANCE, Watch, type Spot } from './watch';

/** Readings in search of peaks, for the whole trajectory: about a second's work. */
const READING_BUDGET = 500_000;
const LEAST_READINGS = 2000;
/** Binding times that are no more than an interval apart, give or take rounding, make one span. */
const NEIGHBOURLY = 1 + 1e-9;
/** A scale at one point replaces the scale along the trajectory if it is less than this share of it. */
const MUCH_LESS = 0.25;
/** A smaller scale makes the search finer, which may find a point with a smaller scale yet. */
const MOST_SEARCHES = 5;
/** An unknown that stays still has no range, so its size may be this many times its floor. */
const STILL_SIZE = 100;

/**
 * Checks the conditions that hold at instants, along a simulation that has been run.
 *
 * A row's scale is how far it moves, where it is worst, when an unknown moves by its range. No origin enters that, and
 * `sum(p^4) >= 1`, which is huge far from the obstacle, is judged at the obstacle. The size of its terms can only lower it.
 */
export class InstantCheck {
  /** In the order of their channels. The continuous ones lead, and are the scanner's. */
  private readonly conditions: Condition[];
  /** The conditions, then the samples. */
  private readonly probe: Probe;
  private readonly channels: Map<Condition, number>;
  private readonly scanner: Scanner;
  /** By channel, for the conditions that are formulas. */
  private readonly logic: (LogicCheck | undefined)[];
  private readonly timings: Timings;
  /** For each entry of a point: its size along the trajectory, or its floor if that is more. */
  readonly pointScales: Float64Array;
  private readonly pointRanges: Ranges;

  constructor(
    private readonly model: Model,
    kernels: KernelSet,
    private readonly simulation: Simulation,
    conditions: readonly Condition[],
  ) {
    const { graph } = model;
    const { symbols, moving } = simulation.dynamics;
    const continuous = conditions.filter((c) => c.scope.kind === 'continuous' && !isInstant(c) && !c.formula);
    this.conditions = [
      ...continuous,
      ...conditions.filter((c) => c.scope.kind === 'nodes' || isInstant(c) || c.formula),
    ];
    this.logic = this.conditions.map(
      ({ formula }) => formula && new LogicCheck(graph, kernels, simulation.dynamics, formula),
    );
    this.channels = new Map(this.conditions.map((condition, i) => [condition, i]));
    this.timings = new Timings(model, kernels, conditions);
    const channels = this.conditions.map(({ row }) => channelOf(graph, row.left, row.right));
    const samples = model.samples.map(({ expr }) => channelOf(graph, expr));
    this.probe = new Probe(kernels, symbols, [...channels, ...samples]);
    const residuals = channels.slice(0, continuous.length).map(({ value }) => value);
    this.scanner = new Scanner(graph, kernels, symbols, residuals, guidesOf(graph, residuals, moving));
    this.pointRanges = new Ranges(symbols.length);
    this.pointScales = new Float64Array(symbols.length);
  }

  /** `reason` says why the search for peaks fell short, if it did. */
  run(trajectory: Trajectory, floors: Float64Array): { watches: Map<Condition, Watch>; reason: string } {
    this.measureScales(floors, checkedPartsFor(trajectory));
    const budget = Math.max(LEAST_READINGS, READING_BUDGET / intervalCount(trajectory));
    let scales = this.conditions.map(({ bound, formula }, i) =>
      formula
        ? 1
        : Math.min(
            this.probe.scales[i],
            bound
              ? this.pointScales[this.simulation.dynamics.symbols.indexOf(bound.unknown.symbol)]
              : Infinity,
          ),
    );
    for (let searches = 1; ; searches++) {
      const watches = this.conditions.map(({ row }, i) => new Watch(row.relation, scales[i]));
      const reaches = this.timings.resolve(
        trajectory.variables,
        this.simulation.dynamics.times,
        (spot, due) => this.missAt(spot, due, scales),
      );
      const reason = this.search(watches, reaches, budget);
      scales = watches.map(({ relative, spot, scale }, i) => {
        const matters =
          spot && Math.abs(relative) <= CONSTRAINT_TOLERANCE && !this.conditions[i].bound && !this.logic[i];
        return matters ? this.narrowed(i, spot, scale) : scale;
      });
      if (searches === MOST_SEARCHES || watches.every(({ scale }, i) => scale === scales[i])) {
        // A timed condition may have nowhere to hold.
        const read = [...this.channels].filter(([, i]) => watches[i].spot);
        return { watches: new Map(read.map(([condition, i]) => [condition, watches[i]])), reason };
      }
    }
  }

  /** Each of the model's samples, after `run`. */
  samples(): { value: number; scale: number }[] {
    const { probe } = this;
    return this.model.samples.map(({ phase, node }, k) => {
      const i = this.conditions.length + k;
      const spot = { phase, node: nodeIndex(node, this.simulation.dynamics.times[phase].length) };
      return { value: probe.evaluate(this.pointAt(spot))[i], scale: this.narrowed(i, spot, probe.scales[i]) };
    });
  }

  private narrowed(channel: number, spot: Spot, scale: number): number {
    const enough = MUCH_LESS * scale;
    const local = this.probe.scaleAt(
      this.pointAt(spot),
      channel,
      this.pointScales,
      CONSTRAINT_TOLERANCE,
      enough,
    );
    return local > 0 && local < enough ? local : scale;
  }

  private pointAt({ phase, node, s }: Spot): Float64Array {
    const { simulation } = this;
    if (s === undefined) return simulation.dynamics.atNode(phase, node);
    simulation.dynamics.select(phase, node);
    return simulation.pointAt(simulation.paths[phase][node], s);
  }

  private measureScales(floors: Float64Array, parts: number): void {
    const { simulation, probe, pointScales } = this;
    simulation.observeNodes(probe, floors);
    this.pointRanges.reset();
    simulation.dynamics.times.forEach((times, phase) =>
      times.forEach((_, node) => {
        this.pointRanges.observe(this.pointAt({ phase, node }));
        const path = simulation.paths[phase][node];
        if (path?.outcome !== 'complete') return;
        simulation.dynamics.select(phase, node);
        for (let part = 1; part < parts; part++) {
          const point = simulation.pointAt(path, part / parts);
          probe.observe(point);
          this.pointRanges.observe(point);
        }
      }),
    );
    pointScales.fill(0).set(floors);
    pointScales.forEach((floor, j) => raise(pointScales, j, this.pointRanges.size(j, 1, STILL_SIZE * floor)));
  }

  /** The worst violation, over its scale, of some conditions at a node. */
  private missAt(spot: Spot, conditions: readonly Condition[], scales: readonly number[]): number {
    const residuals = this.probe.evaluate(this.pointAt(spot));
    return conditions.reduce((worst, condition) => {
      const i = this.channels.get(condition)!;
      const watch = new Watch(condition.row.relation, scales[i]);
      watch.record(residuals[i], null, 0);
      return Math.max(worst, watch.relative);
    }, -Infinity);
  }

  private search(watches: readonly Watch[], reaches: Reaches, budget: number): string {
    let { reason } = reaches;
    this.simulation.dynamics.times.forEach((times, phase) => {
      const { atNodes, onIntervals } = coverage(
        this.conditions,
        reaches,
        this.model.phases[phase],
        phase,
        times,
      );
      times.forEach((time, node) => {
        const spot = { phase, node };
        const residuals = this.probe.evaluate(this.pointAt(spot));
        const reach = node === 0 ? 0 : NEIGHBOURLY * (time - times[node - 1]);
        for (const i of atNodes[node]) {
          pollRarely();
          const { distance = residuals[i], unit } =
            this.logic[i]?.at(this.pointAt(spot), this.pointScales) ?? {};
          watches[i].record(distance, time, reach, spot, unit);
        }
        for (const piece of onIntervals[node]) {
          if (this.scan(spot, piece, watches, budget)) continue;
          reason ||= `The constraints change too fast to be checked after the node${when(time)}.`;
        }
      });
    });
    return reason;
  }

  private scan(
    { phase, node }: Spot,
    { rows: all, from, to }: Piece,
    watches: readonly Watch[],
    budget: number,
  ): boolean {
    const { simulation } = this;
    const path = simulation.paths[phase][node];
    const [start, end] = simulation.dynamics.times[phase].subarray(node);
    simulation.dynamics.select(phase, node);
    const places =
      path.outcome === 'complete' ? [from, ...path.places.filter((s) => from < s && s < to), to] : [0];
    const pointAt = (s: number): Float64Array => simulation.pointAt(path, s);
    const reach = NEIGHBOURLY * (end - start);
    const timeAt = (place: number): number => (place === 1 ? end : start + place * (end - start));
    const rows = all.filter((i) => !this.logic[i]);
    let isComplete = true;
    for (const i of all) {
      const visit = (s: number, { distance, unit }: LogicReading): void =>
        watches[i].record(distance, timeAt(s), reach, { phase, node, s }, unit);
      if (this.logic[i]?.scan({ places, pointAt }, this.pointScales, budget, visit) === false)
        isComplete = false;
    }
    const scan: Scan = {
      places,
      pointAt,
      wantsMore: (gap) => {
        for (const i of rows) if (watches[i].wantsMore(gap, i)) return true;
        return false;
      },
      visit: ({ place, values }) => {
        const spot = { phase, node, s: place };
        for (const i of rows) watches[i].record(values[i], timeAt(place), reach, spot);
      },
    };
    return (rows.length === 0 || this.scanner.run(scan, budget)) && isComplete;
  }
}
