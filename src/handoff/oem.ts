import { OBLIQUITY } from '../language/space/frames';
import { formatDate, isWritable, parseDate } from '../model/dates';
import { InputError } from '../model/diagnostic';
import type { Signal } from '../model/exports';
import type { Model } from '../model/model';
import type { TimeScale } from '../model/time-scales';
import { figure } from '../model/wording';
import { statedError, statusWarnings, toleranceWarnings, type Writer } from './exported';
import { ephemerisCentre, frameOf, type Frame } from './oem-frame';
import { defaultTolerance, DEGREE, segmentsOf } from './oem-segments';
import { positionOf, scaleOf, statementOf } from './signals';
import { Track } from './track';

const KM = 1000;
/** Of the series for TDB - TT, in seconds. */
const TDB_ERROR = 1e-5;
/** Of a reader's arithmetic, as a share of the radius. */
const ROUNDING = 2e-13;

/** CCSDS 502.0, in version 1.0 and with Lagrange interpolation: what every reader takes. */
export function oem(model: Model): Writer {
  const statement = statementOf(model, 'oem');
  const written = positionOf(model, statement);
  const { name, id = 'UNKNOWN', time_system: timeScale = 'TDB' } = statement.options;
  const centre = ephemerisCentre(model, written);
  const scale = scaleOf(written, statement, centre !== undefined);
  const place = statement.span ?? written.span;
  const frame = frameOf(statement, written, centre);
  if (!model.epoch)
    throw new InputError(
      'An OEM gives dates, and the date at time 0 is unknown. Add a line such as `epoch date("2026-11-01T00:00:00")`.',
      model.phases[0].span,
    );
  const position = inFrame(model, written, frame);

  return (result, rate) => {
    const track = new Track(model, result, [position], scale);
    const start = (result.epoch ?? NaN) + track.start;
    if (![start, start + track.duration].every(isWritable))
      throw new InputError("The result's dates are missing, or outside the years 1 to 9999.", place);
    const { tolerance = defaultTolerance(track) } = statement.options;
    const segments = segmentsOf(track, tolerance, rate);
    if (segments.length === 0) throw new InputError('The trajectory has no smooth stretch to export.', place);
    // A date is a double, whose rounding the vehicle covers at its speed.
    const slip =
      4 * Number.EPSILON * Math.abs(start + track.duration) + (timeScale === 'TDB' ? 0 : TDB_ERROR);
    const rounding = slip * track.peak(1, 3) + ROUNDING * track.peak(0, 3);
    const measured = Math.max(...segments.map(({ error }) => error));
    const error = statedError(measured + rounding);
    const rows = segments.reduce((sum, { times }) => sum + times.length, 0);
    const accuracy = `Interpolation is within ${figure(error)} m of the trajectory.`;
    const status = statusWarnings(result);
    const lines = [
      'CCSDS_OEM_VERS = 1.0',
      ...[...status, accuracy].map((comment) => `COMMENT ${comment}`),
      `CREATION_DATE = ${new Date().toISOString().slice(0, 19)}`,
      'ORIGINATOR = BRACHIS',
      ...segments.flatMap(({ times }) => {
        const data = times.map((time, k) => rowAt(track, start, time, k === times.length - 1, timeScale));
        const metadata = {
          OBJECT_NAME: name ?? (asciiOf(model.title) || 'UNKNOWN'),
          OBJECT_ID: id,
          CENTER_NAME: frame.center,
          REF_FRAME: frame.name,
          TIME_SYSTEM: timeScale,
          START_TIME: data[0][0],
          STOP_TIME: data.at(-1)![0],
          INTERPOLATION: 'LAGRANGE',
          INTERPOLATION_DEGREE: DEGREE,
        };
        const fields = Object.entries(metadata).map(([key, value]) => `${key} = ${value}`);
        return ['', 'META_START', ...fields, 'META_STOP', '', ...data.map((row) => row.join(' '))];
      }),
    ];
    const count = segments.length > 1 ? `${segments.length} segments` : 'one segment';
    return {
      content: `${lines.join('\n')}\n`,
      summary: `${rows} states of ${position.label} in ${count}, about ${frame.center}. ${accuracy}`,
      error,
      warnings: [
        ...status,
        ...(rate ? [] : toleranceWarnings(measured, tolerance, 'm', 'the rows are at their limit')),
      ],
    };
  };
}

/** A position in a plane has a z of 0. */
function inFrame({ graph }: Model, position: Signal, { isEcliptic }: Frame): Signal {
  const [x, y, z = graph.zero] = position.elements;
  if (!isEcliptic) return { ...position, elements: [x, y, z] };
  const [cos, sin] = [Math.cos(OBLIQUITY), Math.sin(OBLIQUITY)].map((value) => graph.constant(value));
  const turned = [graph.dot([cos, graph.neg(sin)], [y, z]), graph.dot([sin, cos], [y, z])];
  return { ...position, elements: [x, ...turned] };
}

/** The state is carried on to the epoch as it is written, up to half a microsecond away. */
function rowAt(track: Track, start: number, time: number, isLast: boolean, scale: TimeScale): string[] {
  const epoch = formatDate(start + time, scale, 6);
  const delay = parseDate(epoch, scale) - start - time;
  const [position, velocity] = track.at(time, isLast ? 'before' : 'after');
  const state = [...position.map((value, i) => value + delay * velocity[i]), ...velocity];
  return [epoch, ...state.map((value) => (value / KM).toExponential(15))];
}

function asciiOf(title: string): string {
  return title
    .normalize('NFKD')
    .replace(/[^ -~]/g, '')
    .slice(0, 60)
    .trim();
}
