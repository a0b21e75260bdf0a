import { formatDate, isWritable, parseDate } from '../model/dates';
import { InputError } from '../model/diagnostic';
import type { Signal } from '../model/exports';
import type { Model } from '../model/model';
import type { TimeScale } from '../model/time-scales';
import { figure } from '../model/wording';
import { statedError, statusWarnings, toleranceWarnings, type Writer } from './exported';
import { defaultTolerance, DEGREE, segmentsOf } from './oem-segments';
import { adviceOn, positionOf, scaleOf, statementOf } from './signals';
import { Track } from './track';

/** Of the ecliptic to the equator at J2000, in radians. */
const OBLIQUITY = (84381.448 / 3600) * (Math.PI / 180);
const KM = 1000;

/** CCSDS 502.0, in version 1.0 and with Lagrange interpolation: what every reader takes. */
export function oem(model: Model): Writer {
  const statement = statementOf(model, 'oem');
  const written = positionOf(model, statement);
  const { center, frame, name, id = 'UNKNOWN', time_system: timeScale = 'TDB' } = statement.options;
  const scale = scaleOf(written, statement);
  const place = statement.span ?? written.span;
  if (!center || !frame) {
    const [unknown, options] = [
      [!center && 'centre', !frame && 'frame'].filter(Boolean),
      [!center && 'center = "EARTH"', !frame && 'frame = "EME2000"'].filter(Boolean),
    ];
    throw new InputError(
      `The ${unknown.join(' and the ')} of ${written.label} ${unknown.length > 1 ? 'are' : 'is'} unknown. ${adviceOn(statement, written, options.join(', '))}`,
      place,
    );
  }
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
    const size = track.peak(0, 3);
    const { tolerance = defaultTolerance(track) } = statement.options;
    const segments = segmentsOf(track, tolerance, rate);
    if (segments.length === 0) throw new InputError('The trajectory has no smooth stretch to export.', place);
    // A date is a double, whose rounding the vehicle covers at its speed.
    const rounding = Number.EPSILON * (4 * Math.abs(start + track.duration) * track.peak(1, 3) + 1000 * size);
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
          CENTER_NAME: center.toUpperCase(),
          REF_FRAME: frame === 'ecliptic' ? 'EME2000' : frame,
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
      summary: `${rows} states of ${position.label} in ${count}, about ${center.toUpperCase()}. ${accuracy}`,
      error,
      warnings: [
        ...status,
        ...(rate ? [] : toleranceWarnings(measured, tolerance, 'm', 'the rows are at their limit')),
      ],
    };
  };
}

/** A position in a plane has a z of 0. */
function inFrame({ graph }: Model, position: Signal, frame: string): Signal {
  const [x, y, z = graph.zero] = position.elements;
  if (frame !== 'ecliptic') return { ...position, elements: [x, y, z] };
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
