import { InputError } from '../model/diagnostic';
import type { Model } from '../model/model';
import type { Result } from '../result/result';
import type { ExportedTrajectory, Writer } from './exported';
import { TRAJECTORY_FORMATS, type TrajectoryFormat } from './formats';

/** Each is loaded when it is first used. */
const WRITERS: Record<TrajectoryFormat, () => Promise<(model: Model) => Writer>> = {
  csv: async () => (await import('./dense-csv')).denseCsv,
  oem: async () => (await import('./oem')).oem,
  mcap: async () => (await import('./ros-mcap')).rosMcap,
  yaml: async () => (await import('./ros-yaml')).rosYaml,
  crazyflie: async () => (await import('./crazyflie')).crazyflie,
};

/**
 * Gives the function that exports a result of the problem. It rejects with an `InputError` for what the text leaves
 * unknown, so call it before the solve. `rate` is in rows per second.
 */
export async function prepareExport(
  model: Model,
  format: TrajectoryFormat,
  rate?: number,
): Promise<(result: Result) => Promise<ExportedTrajectory>> {
  if (!Object.hasOwn(WRITERS, format))
    throw new InputError(
      `There is no format "${format}". The formats are ${Object.keys(TRAJECTORY_FORMATS).join(', ')}.`,
    );
  if (rate !== undefined && !(Number.isFinite(rate) && rate > 0))
    throw new InputError('The rate must be a number above 0.');
  if (rate !== undefined && format === 'crazyflie')
    throw new InputError("The Crazyflie's polynomials have no rate. Its `export` line takes a `tolerance`.");
  const write = (await WRITERS[format]())(model);
  return async (result) => write(result, rate);
}
