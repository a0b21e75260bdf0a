import type { Probe } from '../../discretize/discretizer';
import type { Stages } from '../../discretize/stages';
import { Crossing } from '../../discretize/switches';
import { addScaled } from '../../math/dense';
import { addSlopes, type Jacobian, type PhaseKernels } from './kernels';

/**
 * The discrete adjoint of the steps that `stages` holds. Adds to `slopes` the derivative in the parameters of
 * `weights . end` and of each probe's `gradient . states`. Its cost does not grow with the number of parameters.
 */
export function addFlowSlopes(
  stages: Stages,
  { rates, guards }: PhaseKernels,
  weights: Float64Array,
  probes: readonly Probe[],
  slopes: Float64Array,
): void {
  const { size, dynamics } = stages;
  const { tableau, knots, corrections } = stages.trace;
  const { stateCount } = dynamics;
  const { inputCount, first } = dynamics.rates;
  const { input, output, run } = rates.kernel;
  const count = tableau.b.length;
  const costate = weights.slice();
  /** By stage: the weight on its rates. */
  const onRates = new Float64Array(count * size);
  stages.loadInterval(input);
  for (let n = knots.length - 2; n >= 0; n--) {
    const h = knots[n + 1] - knots[n];
    onRates.fill(0);
    for (let i = 0; i < count; i++) addScaled(onRates, i * size, h * tableau.b[i], costate, 0, size);
    for (const { s, gradient } of probes) {
      if (stages.stepAt(s) !== n) continue;
      stages
        .weightsAt(n, s)
        .forEach((share, i) => addScaled(onRates, i * size, share, gradient, 0, stateCount));
      addScaled(costate, 0, 1, gradient, 0, stateCount);
    }
    for (let i = count - 1; i >= 0; i--) {
      stages.loadStage(n, i, knots[n] + tableau.c[i] * h, input);
      if (tableau.diagonal !== 0) {
        first.input.set(input.subarray(0, inputCount));
        first.run();
        stages.system.factor(h * tableau.diagonal, first.output, size, true);
        stages.system.solve(onRates, i * size);
      }
      let felt = false;
      for (let k = 0; k < size; k++) if ((input[inputCount + k] = onRates[i * size + k]) !== 0) felt = true;
      if (!felt) continue;
      run();
      addSlopes(rates, 1, slopes);
      addScaled(costate, 0, 1, output, 0, stateCount);
      for (let j = 0; j < i; j++) addScaled(onRates, j * size, h * tableau.a[i][j], output, 0, stateCount);
    }
    if (guards && corrections[n]) crossSwitch(stages, guards, n, costate, slopes);
  }
}

/** A change in a guard moves the instant of its switch, and the jump in the rates acts for the time gained. */
function crossSwitch(
  stages: Stages,
  guards: Jacobian,
  n: number,
  costate: Float64Array,
  slopes: Float64Array,
): void {
  const { dynamics, trace } = stages;
  const { knots, interval, data } = trace;
  const { stateCount, rates, switches } = dynamics;
  const { inputCount } = rates;
  const [start, end] = [n, n + 1].map((knot) =>
    interval.from.map((from, k) =>
      k < stateCount ? data[trace.valueAt(knot) + k] : from + knots[knot] * (interval.to[k] - from),
    ),
  );
  const crossing = new Crossing(dynamics, switches!);
  crossing.leave(start);
  if (!crossing.find(start, end, knots[n + 1] - knots[n])) return;
  const { kernel, count, rows, columns, parameters } = guards;
  const [after, before] = [crossing.after, crossing.before].map((point) => {
    kernel.input.set(point);
    kernel.run();
    return kernel.output.slice();
  });
  rates.values.input.set(crossing.before);
  rates.values.run();
  const [speeds, gains] = [0, 1].map(() => new Float64Array(count));
  columns.forEach((column, k) => {
    if (column >= inputCount) return;
    const motion =
      column < stateCount ? rates.values.output[column] : interval.to[column] - interval.from[column];
    speeds[rows[k]] += motion && before[count + k] * motion;
  });
  switches!.byRate.forEach((own, i) => {
    const cause = own.find((j) => before[j] >= 0 !== after[j] >= 0);
    if (cause !== undefined) gains[cause] += costate[i] * crossing.jump[i];
  });
  columns.forEach((column, k) => {
    const change = (gains[rows[k]] / speeds[rows[k]]) * before[count + k];
    if (!Number.isFinite(change)) return;
    if (column < stateCount) costate[column] += change;
    else if (column >= inputCount) slopes[parameters[column - inputCount]] += change;
  });
}
