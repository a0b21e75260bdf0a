import type { ExportedTrajectory } from '../handoff/exported';
import type { TrajectoryFormat } from '../handoff/formats';
import { prepareExport } from '../handoff/prepare';
import { InputError } from '../model/diagnostic';
import type { Result } from '../result/result';
import { checkOptions } from './options';
import { modelOf } from './problem';
import type { Problem } from './types';

export type { ExportedTrajectory, TrajectoryFormat };

export interface TrajectoryExportOptions {
  format: TrajectoryFormat;
  /** Rows per second. By default there are as many as the tolerance needs, or in a CSV file the result's samples. */
  rate?: number;
}

/** A result of the problem, as a file for another tool. Rejects with an `InputError` that says what the text must add. */
export async function exportTrajectory(
  problem: Problem,
  result: Result,
  options: TrajectoryExportOptions,
): Promise<ExportedTrajectory> {
  checkOptions(options, ['format', 'rate']);
  const { nodes, trajectory, variables, inputs } = Object(result) as Partial<Result>;
  if (!(nodes?.values && trajectory?.values && Array.isArray(trajectory.time) && variables && inputs?.params))
    throw new InputError('exportTrajectory takes a problem, and then a result of it.');
  return (await prepareExport(modelOf(problem), options.format, options.rate ?? undefined))(result);
}
