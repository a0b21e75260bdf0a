import { pollRarely } from '../interrupt/poll';
import { copy } from '../kernel/copy';
import type { Kernel, KernelSet } from '../kernel/kernel';
import type { Expr } from '../symbolic/expr';
import type { Graph } from '../symbolic/graph';
import type { Guides } from './guides';
import { channelOf } from './probe';

export interface Reading {
  place: number;
  /** Starts with the watched expressions. */
  readonly values: Float64Array;
}

/** Two neighbouring readings, and the readings beyond them. Beyond an end of the scan, one lies on the tangent there. */
export interface Gap {
  before: Reading;
  from: Reading;
  to: Reading;
  after: Reading;
}

export interface Scan {
  /** Ascending places to start from. */
  places: readonly number[];
  pointAt(place: number): Float64Array;
  /** Whether the watched expressions need a reading inside the gap. */
  wantsMore(gap: Gap): boolean;
  /** Called with every reading, in order of place. */
  visit(reading: Reading): void;
}

const DEEPEST = 30;
/** A zero or a table's knot is located to this many halvings of a starting gap. */
const DEEPEST_FOR_GUIDES = 22;
/** For each guide in each starting gap. It stops a guide that is mere rounding noise from taking all the work. */
const HALVINGS_PER_GUIDE = 100;
/** Below this fraction of its terms, a guide is zero. */
const ROUNDING = 1e-13;
/** In radians. */
const LONGEST_TURN = 0.5;
/** A reading more than so many gaps away may lie beyond the foot of a peak, and says nothing of its slope. */
const FARTHEST_NEIGHBOUR = 8;
/** The tangent at an end of a scan is taken over this distance. */
const TANGENT_STEP = 1e-7;

/**
 * The most that `sign` times a value may reach inside a gap. Around a peak that is concave, pointed or round, the
 * secants on both sides pass above it; twice their overshoot leaves room for one that is not. A secant that passes
 * below the gap's other end shows that its side is not concave, and then only the other side's counts.
 */
export function ceiling({ before, from, to, after }: Gap, index: number, sign: number): number {
  const width = to.place - from.place;
  const a = sign * from.values[index];
  const b = sign * to.values[index];
  const top = Math.max(a, b);
  const left = secant(before, from, width, index, sign);
  const right = secant(after, to, width, index, sign);
  const inflected = left < b !== right < a && left + right < Infinity;
  const reach = inflected ? Math.max(left, right) : Math.min(left, right);
  return top + 2 * Math.max(0, reach - top);
}

/** Where the line from `outer` through `end` is, a `width` further on; infinite if there is no such line to trust. */
function secant(outer: Reading, end: Reading, width: number, index: number, sign: number): number {
  const distance = Math.abs(end.place - outer.place);
  if (distance > FARTHEST_NEIGHBOUR * width) return Infinity;
  return sign * (end.values[index] + ((end.values[index] - outer.values[index]) * width) / distance);
}

/** Reads expressions along an interval, halving the gaps in which something may hide. */
export class Scanner {
  private readonly kernel: Kernel;
  /** Where each kind of guide starts among the values. The zeros' sizes come last. */
  private readonly firstZero: number;
  private readonly firstAngle: number;
  private readonly firstSegment: number;
  private readonly firstSize: number;
  private readonly halvings: Int32Array;
  private readonly window: Reading[];
  /** One for each depth. */
  private readonly middles: Reading[];
  private readonly gap: Gap;
  private remaining = 0;

  constructor(
    graph: Graph,
    kernels: KernelSet,
    inputs: readonly Expr[],
    watched: readonly Expr[],
    guides: Guides,
  ) {
    const sizes = guides.zeros.map((zero) => channelOf(graph, zero).size);
    const outputs = [...watched, ...guides.zeros, ...guides.angles, ...guides.segments, ...sizes];
    this.kernel = kernels.add(inputs, outputs);
    this.firstZero = watched.length;
    this.firstAngle = this.firstZero + guides.zeros.length;
    this.firstSegment = this.firstAngle + guides.angles.length;
    this.firstSize = this.firstSegment + guides.segments.length;
    this.halvings = new Int32Array(this.firstSize);
    const reading = (): Reading => ({ place: 0, values: new Float64Array(outputs.length) });
    this.window = Array.from({ length: 4 }, reading);
    this.middles = Array.from({ length: DEEPEST }, reading);
    const [before, from, to, after] = this.window;
    this.gap = { before, from, to, after };
  }

  /** Returns false if it wanted more than `budget` further readings. */
  run(scan: Scan, budget: number): boolean {
    const { places } = scan;
    const last = places.length - 1;
    const at = (i: number): Reading => this.window[(i + 4) % 4];
    this.remaining = budget;
    scan.visit(this.read(scan, places[0], at(0)));
    if (last === 0) return true;
    this.readBeyond(scan, at(0), -TANGENT_STEP, at(-1));
    this.read(scan, places[1], at(1));
    for (let i = 0; i < last; i++) {
      if (i + 2 <= last) this.read(scan, places[i + 2], at(i + 2));
      else this.readBeyond(scan, at(last), TANGENT_STEP, at(last + 1));
      this.halvings.fill(0);
      this.explore(scan, at(i - 1), at(i), at(i + 1), at(i + 2), 0);
    }
    return this.remaining >= 0;
  }

  private explore(
    scan: Scan,
    before: Reading,
    from: Reading,
    to: Reading,
    after: Reading,
    depth: number,
  ): void {
    const { gap } = this;
    gap.before = before;
    gap.from = from;
    gap.to = to;
    gap.after = after;
    const place = (from.place + to.place) / 2;
    const divisible = depth < DEEPEST && from.place < place && place < to.place;
    const wanted =
      divisible && (scan.wantsMore(gap) || (depth < DEEPEST_FOR_GUIDES && this.guidesWantMore()));
    if (!wanted || --this.remaining < 0) return scan.visit(to);
    const middle = this.read(scan, place, this.middles[depth]);
    this.explore(scan, before, from, middle, to, depth + 1);
    this.explore(scan, from, middle, to, after, depth + 1);
  }

  private guidesWantMore(): boolean {
    const [from, to] = [this.gap.from.values, this.gap.to.values];
    for (let i = this.firstAngle; i < this.firstSize; i++) {
      const advance = Math.abs(to[i] - from[i]);
      if (advance > (i < this.firstSegment ? LONGEST_TURN : 1)) return true;
      if (i >= this.firstSegment && advance > 0 && this.halvings[i]++ < HALVINGS_PER_GUIDE) return true;
    }
    for (let i = this.firstZero; i < this.firstAngle; i++) {
      const [a, b] = [Math.abs(from[i]), Math.abs(to[i])];
      if (!(Math.max(a, b) > ROUNDING * from[this.firstSize + i - this.firstZero])) continue;
      const crosses = Math.sign(from[i]) * Math.sign(to[i]) < 0;
      const nearest = -ceiling(this.gap, i, -Math.sign(from[i] + to[i]));
      // A bell that is centred on a reading has flanks that lie between it and the next.
      const leaves = Math.min(a, b) < Math.max(a, b) / 16;
      if ((crosses || leaves || nearest < Math.min(a, b) / 2) && this.halvings[i]++ < HALVINGS_PER_GUIDE)
        return true;
    }
    return false;
  }

  /** Nothing can be read outside the scan, so this reflects a reading just inside it through the end. */
  private readBeyond(scan: Scan, end: Reading, step: number, reading: Reading): void {
    const { values } = this.read(scan, end.place - step, reading);
    reading.place = end.place + step;
    for (let i = 0; i < values.length; i++) values[i] = 2 * end.values[i] - values[i];
  }

  private read(scan: Scan, place: number, reading: Reading): Reading {
    pollRarely(reading.values.length);
    copy(scan.pointAt(place), this.kernel.input);
    this.kernel.run();
    reading.place = place;
    copy(this.kernel.output, reading.values);
    return reading;
  }
}
