import { MOST_ROWS } from '../analysis/resampling/at-rate';
import { InputError } from '../model/diagnostic';
import { withinMargin } from './exported';
import { lagrange } from './polynomials';
import { distance, SHORTEST, type Track } from './track';

export const DEGREE = 7;
/** The rows that are added for accuracy stop at about this many in all. */
const MOST_REFINED = 50_000;
/** In seconds: epochs are written to the microsecond. */
const LEAST_SPACING = 1e-4;
const GROWTH = 1.5;
const PROBES = 5;
/** The default tolerance, as a share of the largest distance from the centre. */
const TOLERANCE = 1e-8;
/** A segment runs across a jump of up to this share of the tolerance. */
const BRIDGED = 1 / 4;

/** Evenly spaced rows, between which a reader interpolates. */
export interface Segment {
  times: number[];
  /** In metres. */
  error: number;
}

/** In metres. It is no finer than the gaps that the solver leaves at the nodes, which would each end a segment. */
export function defaultTolerance(track: Track): number {
  const gaps = track.corners.flatMap((corner) =>
    track.jumps.has(corner) ? [] : gapsAt(track, corner).slice(0, 2),
  );
  return Math.max(TOLERANCE * (track.peak(0, 3) || 1), ...gaps.map((gap) => gap / BRIDGED));
}

/** What the jumps in position, velocity and acceleration each come to in metres, over a typical row's spacing. */
function gapsAt(track: Track, corner: number): number[] {
  const spacing = track.duration / track.samples.length;
  return track.jumpAt(corner, 3).map((jump, order) => jump * spacing ** order || 0);
}

/**
 * A segment ends wherever the motion jumps, as at an impulse or a step in the thrust. Each has the rows that the
 * tolerance needs, or else at least the `rate`.
 */
export function segmentsOf(track: Track, tolerance: number, rate?: number): Segment[] {
  const { corners, duration } = track;
  if (rate !== undefined && !(rate * duration <= MOST_ROWS))
    throw new InputError(`That rate gives over ${MOST_ROWS.toLocaleString('en')} rows.`);
  const breaks = corners.filter(
    (corner, k) => k % (corners.length - 1) === 0 || Math.max(...gapsAt(track, corner)) > BRIDGED * tolerance,
  );
  return breaks.slice(1).flatMap((to, k) => {
    const from = breaks[k];
    if (to - from < SHORTEST) return [];
    const most = Math.floor((to - from) / LEAST_SPACING);
    if (rate !== undefined)
      return segmentOf(
        track,
        from,
        to,
        Math.min(most, Math.max(DEGREE, Math.ceil(rate * (to - from) - 1e-9))),
      );
    const share = Math.min(most, (MOST_REFINED * (to - from)) / duration);
    for (let count = DEGREE; ; count = Math.ceil(GROWTH * count)) {
      const segment = segmentOf(track, from, to, count);
      if (segment.error <= withinMargin(tolerance) || Math.ceil(GROWTH * count) > share) return segment;
    }
  });
}

/** Readers interpolate through the rows that are nearest. */
function segmentOf(track: Track, from: number, to: number, intervals: number): Segment {
  const times = Array.from({ length: intervals + 1 }, (_, k) =>
    k === intervals ? to : from + (k / intervals) * (to - from),
  );
  const rows = times.map((time, k) => track.at(time, k === intervals ? 'before' : 'after')[0]);
  let error = 0;
  for (let k = 0; k < intervals; k++) {
    const first = Math.min(Math.max(k - (DEGREE >> 1), 0), intervals - DEGREE);
    const [places, nearest] = [times.slice(first, first + DEGREE + 1), rows.slice(first, first + DEGREE + 1)];
    for (const time of track.probes(times[k], times[k + 1], PROBES))
      error = Math.max(error, distance(track.at(time)[0], lagrange(places, nearest, time)));
  }
  return { times, error };
}
