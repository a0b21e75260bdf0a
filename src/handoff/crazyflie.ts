import { InputError } from '../model/diagnostic';
import type { Signal } from '../model/exports';
import type { Model } from '../model/model';
import { figure } from '../model/wording';
import { fitPieces, MOST_PIECES, YAW_TOLERANCE } from './crazyflie-fit';
import { statedError, statusWarnings, toleranceWarnings, type Writer } from './exported';
import { motionWarnings } from './motion-warnings';
import { positionOf, requireAngles, scaleOf, signalOf, statementOf } from './signals';
import { Track } from './track';

/** In metres. */
const TOLERANCE = 1e-3;
/** The relative rounding of a 32-bit float. */
const ROUNDING = 2 ** -24;

const HEADING = [
  'duration',
  ...['x', 'y', 'z', 'yaw'].flatMap((axis) => Array.from({ length: 8 }, (_, n) => `${axis}^${n}`)),
].join();

export function crazyflie(model: Model): Writer {
  const statement = statementOf(model, 'crazyflie');
  const position = positionOf(model, statement);
  const yaw = statement.signals[1] ?? yawOf(model);
  if (yaw) requireAngles(yaw);
  const scale = scaleOf(position, statement);
  const { tolerance = TOLERANCE } = statement.options;
  const level: Signal = { ...position, label: 'The yaw', elements: [model.graph.zero] };

  return (result) => {
    const track = new Track(model, result, [position, yaw ?? level], scale);
    // The rounding of the durations shifts the later pieces in time.
    const [drift, yawDrift] = [3, 4].map((count) => ROUNDING * track.duration * track.peak(1, count));
    const pieces = fitPieces(track, Math.max(tolerance - 2 * drift, tolerance / 4));
    const rows = pieces.map(({ from, to, polynomials }) => [Math.fround(to - from), ...polynomials.flat()]);
    if (!rows.flat().every(Number.isFinite))
      throw new InputError(
        `${position.label} is too large for the Crazyflie's 32-bit floats.`,
        position.span,
      );
    const measured = Math.max(...pieces.map(({ error }) => error)) + drift;
    const yawMeasured = Math.max(...pieces.map(({ yawError }) => yawError)) + yawDrift;
    const error = statedError(measured);
    const cause =
      pieces.length === MOST_PIECES
        ? `only ${MOST_PIECES} pieces fit on board`
        : 'the path is not smooth, or is too long for 32-bit floats';
    const status = statusWarnings(result);
    const ofYaw = yaw
      ? `the yaw within ${figure(statedError(yawMeasured))} rad of ${yaw.label}`
      : 'the yaw is 0';
    return {
      // Readers skip the heading, and no other line.
      content: [[HEADING, ...status].join(' # '), ...rows.map((row) => row.map(float32Text).join()), ''].join(
        '\n',
      ),
      summary: `${pieces.length} pieces over ${figure(track.duration, 4)} s. They are within ${figure(error)} m of ${position.label}, and ${ofYaw}.`,
      error,
      warnings: [
        ...status,
        ...toleranceWarnings(measured, tolerance, 'm', cause),
        ...(yaw ? toleranceWarnings(yawMeasured, YAW_TOLERANCE, 'rad', cause) : []),
        ...motionWarnings(track, position),
      ],
    };
  };
}

function yawOf({ quantities }: Model): Signal | undefined {
  const found = quantities.find(
    ({ name, kind, shape }) => name === 'yaw' && kind !== 'plot' && shape.length === 0,
  );
  return found && signalOf([found]);
}

/** Nine digits read back to the same float. */
function float32Text(value: number): string {
  return String(Number(value.toPrecision(9)));
}
