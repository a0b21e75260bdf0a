import { jumpsOf } from './jumps';
import type { LinearModel, Point } from './linear-model';
import { isFiniteMatrix, type Matrix } from '../math/matrix';
import { InputError } from '../model/diagnostic';
import { when } from '../model/wording';
import { Switches } from './switches';

/** A piece of a course: a stretch with no sample and no switch inside, or a jump or a switch with its derivative. */
export type Leg = { time: number } & (
  { from: Point; to: Point; until: number; length: number } | { jump: Matrix }
);

/** The whole course, in order. */
export function legsOf(linear: LinearModel): Leg[] {
  const { slack, series } = linear;
  const { time: times } = series;
  const jumps = jumpsOf(linear)
    .filter(({ time }) => times[0] - slack <= time && time <= times.at(-1)! + slack)
    .map(({ time, before, phase, lawOf }): Leg => ({ time, jump: linear.slopesOf(before, phase, lawOf).A }));
  const switches: Switches[] = [];
  const legs: Leg[] = [];
  const cover = (from: Point, to: Point): void => {
    let [start, time] = [from, from.time];
    const reach = (end: Point, until: number): void => {
      if (until - time > slack) legs.push({ time, from: start, to: end, until, length: until - time });
    };
    switches[from.phase] ??= new Switches(linear, from.phase);
    for (const crossing of switches[from.phase].between(from, to)) {
      reach(crossing.before, crossing.time);
      [start, time] = [crossing.after, crossing.time];
      // A course that starts on a switch has not crossed it.
      if (time <= times[0] + slack) continue;
      if (!isFiniteMatrix(crossing.jump))
        throw new InputError(`The trajectory grazes a switch${when(time)}, so it has no derivative there.`);
      legs.push({ time, jump: crossing.jump });
    }
    reach(to, to.time);
  };
  let last: Point | undefined;
  let lastIndex = 0;
  times.slice(0, -1).forEach((time, k) => {
    const length = times[k + 1] - time;
    if (length <= slack) return;
    const phase = linear.phaseAt(time + length / 2);
    const [from, to] = [k, k + 1].map((index) => linear.sample(series, index, phase));
    if (jumps[0]?.time <= time + length / 2) last = undefined;
    while (jumps[0]?.time <= time + length / 2) legs.push(jumps.shift()!);
    // A node on a switch may lie across it from the end of the interval before, by the solver's tolerance.
    if (last?.phase === phase && times[k - 1] >= time - slack)
      cover(last, linear.sample(series, lastIndex, phase, from));
    cover(from, to);
    [last, lastIndex] = [to, k + 1];
  });
  return [...legs, ...jumps];
}
