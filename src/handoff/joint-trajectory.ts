import { timesAtRate } from '../analysis/resampling/at-rate';
import { plural } from '../language/errors';
import { InputError } from '../model/diagnostic';
import type { Model } from '../model/model';
import { figure } from '../model/wording';
import type { Result } from '../result/result';
import {
  statedError,
  statusWarnings,
  toleranceWarnings,
  withinMargin,
  type ExportedTrajectory,
} from './exported';
import { jointsOf } from './joints';
import { AT_REST, firstJump, motionWarnings } from './motion-warnings';
import { hermite, valueOf } from './polynomials';
import { requireAngles, statementOf } from './signals';
import { SHORTEST, Track, type Motion } from './track';

/** In radians or metres. */
const TOLERANCE = 1e-5;
const PROBES = 7;
/** The points that are added for accuracy stop at this many in all. */
const MOST_POINTS = 20_000;
/** In seconds. Points closer than this become one. */
const LEAST_SPACING = 1e-6;
const NANOSECONDS = 1e9;
/** A duration's seconds are a 32-bit integer. */
const LONGEST = 2 ** 31 - 1;

interface Time {
  sec: number;
  nanosec: number;
}

/** `trajectory_msgs/msg/JointTrajectory`. */
export interface JointTrajectory {
  header: { stamp: Time; frame_id: string };
  joint_names: string[];
  points: {
    positions: number[];
    velocities: number[];
    accelerations: number[];
    effort: number[];
    time_from_start: Time;
  }[];
}

export type Described = Omit<ExportedTrajectory, 'content'> & { message: JointTrajectory };

export function jointTrajectory(model: Model): (result: Result, rate?: number) => Described {
  const statement = statementOf(model, 'joint_trajectory');
  const { joints, names } = jointsOf(model, statement);
  const { length: count } = names;
  const efforts = statement.signals.slice(1);
  requireAngles(joints, true);
  for (const { label, elements, span } of [joints, ...efforts])
    if (elements.length !== count)
      throw new InputError(
        `${label} has ${plural(elements.length, 'element')}, but ${plural(count, 'joint')} ${count === 1 ? 'is' : 'are'} named.`,
        span,
      );
  const { tolerance = TOLERANCE } = statement.options;

  return (result, rate) => {
    const track = new Track(model, result, [joints, ...efforts]);
    if (track.duration > LONGEST) throw new InputError('The trajectory lasts too long for a ROS duration.');
    // A point has one acceleration. Without them a controller interpolates cubics, between which it may jump.
    const isSmooth =
      firstJump(track, 2, count) === undefined &&
      track.samples.every((time) => track.at(time)[2].slice(0, count).every(Number.isFinite));
    const spline = new Spline(track, count, isSmooth ? 5 : 3);
    const times = rate
      ? spaced(timesAtRate(0, track.duration, rate))
      : spline.refined(withinMargin(tolerance));
    const measured = times.slice(1).reduce((most, to, k) => Math.max(most, spline.errorOn(times[k], to)), 0);
    // Times are rounded to the nanosecond.
    const error = statedError(measured + track.peak(1, count) / NANOSECONDS);
    const unit = 'rad or m';
    const points = times.map((time) => {
      const [values, velocities, accelerations] = spline.pointAt(time);
      const [sec, whole] = [Math.floor(time), Math.round((time % 1) * NANOSECONDS)];
      return {
        positions: values.slice(0, count),
        velocities: velocities.slice(0, count),
        accelerations: isSmooth ? accelerations.slice(0, count) : [],
        effort: values.slice(count),
        time_from_start: { sec: sec + Math.floor(whole / NANOSECONDS), nanosec: whole % NANOSECONDS },
      };
    });
    return {
      // A stamp of 0 tells a controller to start at once.
      message: { header: { stamp: { sec: 0, nanosec: 0 }, frame_id: '' }, joint_names: names, points },
      summary: `${points.length} points over ${figure(track.duration, 4)} s. A controller's ${isSmooth ? 'quintic' : 'cubic'} splines are within ${figure(error)} ${unit} of each joint.`,
      error,
      warnings: [
        ...statusWarnings(result),
        ...(rate
          ? []
          : toleranceWarnings(
              measured,
              tolerance,
              unit,
              'the motion jumps, or the solver left gaps at the nodes',
            )),
        ...motionWarnings(track, joints),
      ],
    };
  };
}

/** Without those that are too near the one before, or the last. */
function spaced(times: readonly number[]): number[] {
  const last = times.at(-1)!;
  const kept = [times[0]];
  for (const time of times) if (Math.min(time - kept.at(-1)!, last - time) >= LEAST_SPACING) kept.push(time);
  return [...kept, last];
}

/** What ROS's joint trajectory controller makes of points on a track, whose first `count` components are the joints. */
class Spline {
  private readonly restingSpeed: number;

  constructor(
    private readonly track: Track,
    private readonly count: number,
    private readonly degree: 3 | 5,
  ) {
    this.restingSpeed = AT_REST * track.peak(1, count);
  }

  /** A controller refuses a last point whose velocity is not 0 to within a float's rounding. */
  pointAt(time: number): Motion {
    const [position, velocity, acceleration] = this.track.at(time);
    const isEnd = time === 0 || time === this.track.duration;
    return [position, velocity.map((v) => (isEnd && Math.abs(v) <= this.restingSpeed ? 0 : v)), acceleration];
  }

  /** The largest, of any joint. */
  errorOn(from: number, to: number): number {
    const polynomials = hermite(this.pointAt(from), this.pointAt(to), to - from, this.degree).slice(
      0,
      this.count,
    );
    const errorAt = (time: number, [position]: Motion): number =>
      Math.max(
        ...polynomials.map((own, i) => Math.abs(valueOf(own, (time - from) / (to - from)) - position[i])),
      );
    return this.track
      .probes(from, to, PROBES)
      .reduce(
        (most, time) => Math.max(most, errorAt(time, this.track.at(time))),
        errorAt(to, this.track.at(to, 'before')),
      );
  }

  /** The corners, and as many halvings between them as the tolerance needs. */
  refined(tolerance: number): number[] {
    const { track, count } = this;
    const times = [0];
    const shortest = Math.max(SHORTEST, track.duration / MOST_POINTS);
    const cover = (from: number, to: number, allowed: number): void => {
      if (to - from < 2 * shortest || this.errorOn(from, to) <= allowed) return void times.push(to);
      cover(from, (from + to) / 2, allowed);
      cover((from + to) / 2, to, allowed);
    };
    // To close in on a gap in the position would only make the spline cross it faster.
    for (const to of spaced(track.corners).slice(1))
      cover(times.at(-1)!, to, Math.max(tolerance, 2 * track.jumpAt(to, count)[0]));
    return times;
  }
}
