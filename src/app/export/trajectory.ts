import { TRAJECTORY_FORMATS, type TrajectoryFormat } from '../../handoff/formats';
import { startJob } from '../analysis/job';
import { download, fileStem } from '../download';
import { dismiss, notify } from '../state/notices';
import type { Workbench } from '../state/store';

/** What follows the problem's name, and the note on the button. */
export const TRAJECTORY_FILES: Record<TrajectoryFormat, { ending: string; note: string }> = {
  csv: { ending: '-dense.csv', note: 'between nodes too' },
  oem: { ending: '.oem', note: 'an ephemeris' },
  mcap: { ending: '.mcap', note: 'JointTrajectory, MCAP' },
  yaml: { ending: '-joints.yaml', note: 'JointTrajectory, YAML' },
  crazyflie: { ending: '-crazyflie.csv', note: 'polynomials' },
};

/** Saves the trajectory for another tool, and says how closely the file follows it. A worker integrates and writes. */
export function exportTrajectory(
  { project: { source, files }, result }: NonNullable<Workbench['solved']>,
  format: TrajectoryFormat,
  rate?: number,
): void {
  const { label } = TRAJECTORY_FORMATS[format];
  dismiss('export');
  startJob(
    (service) =>
      service.exportTrajectory({ source, files, result }, format, format === 'crazyflie' ? undefined : rate),
    (answer) => {
      if ('error' in answer)
        return notify({
          topic: 'export',
          tone: 'error',
          text: `${label} could not be exported.\n${answer.error}`,
        });
      const { content, summary, error, warnings } = answer.value;
      download(fileStem(source) + TRAJECTORY_FILES[format].ending, content as BlobPart);
      const text = [`${label}: ${summary}`, ...warnings].join('\n');
      // A stated error stays until it has been read.
      const tone = warnings.length > 0 ? 'error' : error === undefined ? 'info' : 'offer';
      notify({ topic: 'export', tone, text });
    },
  );
}
