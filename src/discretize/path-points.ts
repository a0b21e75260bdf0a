import { poll } from '../interrupt/poll';
import type { Kernel } from '../kernel/kernel';
import { maxAbs } from '../math/dense';
import { newRow, type Evaluation, type Segment, type ConstraintRow } from './constraint-row';
import type { Flow } from './discretizer';
import { climb, topsAbove, type Peak } from './peaks';
import type { ConstraintFunction } from './program';
import type { Term } from './term';
import { touchPointAt } from './touch-point';
import type { Transcription } from './transcription';
import { spanEndRow, triggeredSpans } from './triggers';

/** All but `samples` are relative to the function's scale. */
export interface PathPointOptions {
  /** The fewest samples of an interval. */
  samples: number;
  /** A peak gets a row when it comes within this of violating. */
  margin: number;
  /** A peak that stands no more than this above a row is held by that row. */
  tolerance: number;
  /** Whether a row may follow the peak at a contact. */
  touchPoints?: boolean;
  /** An epigraph variable stands in for its expression while they differ by no more than this. */
  mismatch: number;
}

/** Samples this near an interval's ends tell which way a function leaves its node. */
const EDGE = 1e-3;
const MAX_IDLE = 2;
const MAX_POINTS = 12;
const MAX_SAMPLES = 256;

/**
 * Looks between the nodes: puts path points where constraint functions peak, drops those of no more use, and chooses where epigraph variables
 * stand in. Returns whether anything changed, in which case the evaluation is out of date.
 */
export function updatePathPoints(nlp: Transcription, at: Evaluation, options: PathPointOptions): boolean {
  const { program } = nlp;
  const epigraphGroups = program.epigraphs.map(
    (_, j) => nlp.nodeRows.find((row) => row.fn!.epigraph === j)!.group,
  );
  let changed = false;
  let places: number[] = [];
  const samples: number[][] = [];
  for (const row of nlp.rows) {
    row.sharpness = 0;
    row.superseded = false;
  }
  for (const segment of nlp.segments) {
    poll();
    const { watched, scan } = program.phases[segment.phase];
    if (scan.output.length === 0 || program.model.phases[segment.phase].jumps?.includes(segment.node))
      continue;
    const flow = nlp.flows[segment.phase];
    const { knots } = nlp.retrace(segment, at);
    const count = Math.max(options.samples, Math.min(2 * knots.length, MAX_SAMPLES));
    if (places.length !== count + 3)
      places = [0, EDGE, ...Array.from({ length: count - 1 }, (_, i) => (i + 1) / count), 1 - EDGE, 1];
    sample(flow, scan, places, samples);
    const withPoints = new Set(segment.pathPoints.map((row) => row.fn));
    watched.forEach((fn, output) => {
      const window = fn.window!;
      if (segment.node < window[0] || segment.node >= window[1]) return;
      const floor = -options.margin * nlp.scaleGroups.get(fn)!.scale;
      if (!fn.trigger && !withPoints.has(fn) && staysBelow(floor, places, samples[output])) return;
      const update = fn.trigger ? updateForTriggered : updateForFunction;
      if (update(nlp, at, segment, fn, places, samples[output], options)) changed = true;
    });
    segment.usesEpigraph.forEach((was, j) => {
      const mismatch = maxAbs(samples[watched.length + j].slice(2, places.length - 2));
      segment.usesEpigraph[j] = !(mismatch > options.mismatch * epigraphGroups[j].scale);
      if (segment.usesEpigraph[j] !== was) changed = true;
    });
  }
  if (!changed) return false;
  markUnusedEpigraphs(nlp);
  nlp.listRows();
  return true;
}

/** Overwrites the start of `samples`: for each output of the kernel, its value at each place. */
function sample(flow: Flow, scan: Kernel, places: readonly number[], samples: number[][]): void {
  const { input, output, run } = scan;
  while (samples.length < output.length) samples.push([]);
  for (let i = 0; i < places.length; i++) {
    flow.pointAt(places[i], input);
    run();
    for (let k = 0; k < output.length; k++) samples[k][i] = output[k];
  }
}

function staysBelow(floor: number, places: readonly number[], values: readonly number[]): boolean {
  return !(values[places.length - 1] >= floor) && topsAbove(floor, places, values).length === 0;
}

function markUnusedEpigraphs(nlp: Transcription): void {
  const used = new Set<number>();
  const { layout, program } = nlp;
  for (const { phase, node, usesEpigraph } of nlp.segments) {
    usesEpigraph.forEach((on, j) => {
      const component = layout.movingCount - usesEpigraph.length + j;
      if (on) used.add(layout.nodes[phase][node][component]);
      if (on && program.epigraphs[j].hold === 'linear') used.add(layout.nodes[phase][node + 1][component]);
    });
  }
  for (const row of nlp.nodeRows) {
    if (row.fn!.epigraph !== undefined) row.dormant = !used.has(nlp.epigraphIndex(row));
  }
}

/** A state-triggered function has a row at each end of each span on which it must hold, and at its peaks between. */
function updateForTriggered(
  nlp: Transcription,
  at: Evaluation,
  segment: Segment,
  fn: ConstraintFunction,
  places: number[],
  values: number[],
  options: PathPointOptions,
): boolean {
  const spans = triggeredSpans(nlp, segment, fn, places);
  if (spans.length === 0 && !segment.pathPoints.some((row) => row.fn === fn)) return false;
  const { holds, stateCount } = nlp.layout;
  const isHeld = (term: Term): boolean => term.slots.some((slot) => holds[slot - stateCount] === 'constant');
  // The next interval's first row serves for this one's end, unless a held control jumps there.
  const needsEnd = segment.node + 1 === fn.window![1] || [fn.term, ...fn.trigger!.literals].some(isHeld);
  const ends = spans.flat().filter(({ s, literal }) => s < 1 || literal || needsEnd);
  const endRows = ends.map((end) => spanEndRow(nlp, segment, fn, end));
  const isInside = (s: number): boolean => spans.some(([from, to]) => from.s < s && s < to.s);
  segment.pathPoints = segment.pathPoints.filter(
    (row) => row.fn !== fn || (!row.endsSpan && isInside(row.s)),
  );
  for (const [from, to] of spans) {
    const whole = from.s === 0 && to.s === 1;
    const own = whole ? places : places.map((place) => from.s + place * (to.s - from.s));
    const valueAt = (s: number): number => {
      nlp.flows[segment.phase].pointAt(s, nlp.point);
      return fn.term.value(nlp.point);
    };
    updateForFunction(nlp, at, segment, fn, own, whole ? values : own.map(valueAt), options);
  }
  segment.pathPoints.push(...endRows);
  return true;
}

/** On the part of the interval that the `places` cover. */
function updateForFunction(
  nlp: Transcription,
  at: Evaluation,
  segment: Segment,
  fn: ConstraintFunction,
  places: number[],
  values: number[],
  options: PathPointOptions,
): boolean {
  const { layout, point } = nlp;
  const { term } = fn;
  const group = nlp.scaleGroups.get(fn)!;
  const tolerance = options.tolerance * group.scale;
  const floor = -options.margin * group.scale;
  const last = places.length - 1;
  const tops = topsAbove(floor, places, values);
  const own = segment.pathPoints.filter(
    ({ fn: own, s, index }) => own === fn && index >= 0 && places[0] <= s && s <= places[last],
  );
  const valueAt = (s: number): number => {
    nlp.flows[segment.phase].pointAt(s, point, term.slots);
    return term.value(point);
  };
  const held: Peak[] = [
    { s: places[0], value: values[0] },
    ...own.map(({ s, index }) => ({ s, value: at.values[index] })),
  ];
  const wanted: number[] = [];
  const useful = new Set<ConstraintRow>();
  const touching: ConstraintRow[] = [];
  // A control with a constant hold jumps at the next node, whose row then says nothing of this interval's end.
  const jumps =
    !fn.trigger && term.slots.some((slot) => layout.holds[slot - layout.stateCount] === 'constant');
  if (jumps && values[last] >= floor) {
    const end = own.find((row) => row.s === 1);
    if (end) useful.add(end);
    else wanted.push(1);
  }
  held.push({ s: places[last], value: values[last] });

  for (const i of tops) {
    const [before, here, after] = [i - 1, i, i + 1].map((k) => ({ s: places[k], value: values[k] }));
    const peak = climb(valueAt, before, here, after, tolerance / 4);
    const touchPoint = options.touchPoints && touchPointAt(nlp, at, segment, fn, valueAt, peak);
    if (touchPoint) touching.push(touchPoint);
    if (touchPoint || peak.value < floor) continue;
    const nearest = held.reduce((a, b) => (Math.abs(b.s - peak.s) < Math.abs(a.s - peak.s) ? b : a));
    const gap = Math.abs(nearest.s - peak.s);
    if (
      peak.value - nearest.value <= tolerance ||
      (peak.value < 0 && peak.value - nearest.value <= -peak.value)
    ) {
      const row = own.find(({ s }) => s === nearest.s);
      if (row) useful.add(row);
      continue;
    }
    wanted.push(peak.s);
    // Pressed down at one place, a peak comes up beside it; rows there too cut it by 16 in one step, not 4.
    if (peak.value > tolerance)
      wanted.push(...[peak.s - gap / 2, peak.s + gap / 2].filter((s) => s > places[0] && s < places[last]));
  }

  for (const row of own) row.idle = row.multiplier > 0 || useful.has(row) ? 0 : row.idle! + 1;
  const worth = (row: ConstraintRow): number => (row.idle === 0 ? Infinity : at.values[row.index]);
  const kept = own
    .filter((row) => !row.superseded)
    .filter((row) => row.idle! <= MAX_IDLE || at.values[row.index] > -tolerance)
    .sort((a, b) => worth(b) - worth(a) || 0)
    .filter((row, rank) => row.idle === 0 || rank < MAX_POINTS - wanted.length);
  if (wanted.length + touching.length === 0 && kept.length === own.length) return false;
  const { phase, node } = segment;
  segment.pathPoints = [
    ...segment.pathPoints.filter((row) => !own.includes(row)),
    ...kept,
    ...touching,
    ...wanted.map((s) => newRow({ fn, equality: false, group, phase, node, s, idle: 0 })),
  ];
  return true;
}
