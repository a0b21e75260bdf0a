import { useState, type ReactNode } from 'react';
import type { ExportTarget } from '../../../workers/study-service';
import { arraysOf } from '../../formats/arrays';
import { resultToCsv } from '../../formats/csv';
import { toMat } from '../../formats/mat';
import { toNpz } from '../../formats/npz';
import { resultToJson } from '../../formats/result-json';
import { TRAJECTORY_FORMATS, type TrajectoryFormat } from '../../handoff/formats';
import { download, downloadProject, downloadWork, fileStem } from '../download';
import { significant } from '../format';
import { messageOf } from '../message-of';
import { Dialog } from '../shell/Dialog';
import { fullyAppraised } from '../state/appraisal';
import { notify } from '../state/notices';
import { shareEmbedding } from '../state/sharing';
import { isOutOfDate } from '../state/status';
import { currentWork, useWorkbench, type Workbench } from '../state/store';
import { openDialog, useView } from '../state/view';
import { chartsPicture, playbackVideo, replayVideo, scenePicture } from './pictures';
import { exportProblem, TARGETS } from './problem';
import { exportTrajectory, TRAJECTORY_FILES } from './trajectory';

type Solved = NonNullable<Workbench['solved']>;

interface Export {
  label: string;
  note: string;
  /** What follows the problem's name. A video's own type completes it. */
  ending: string;
  make(solved: Solved): BlobPart | Promise<BlobPart>;
}

const charts =
  (format: 'svg' | 'png') =>
  ({ result, limits }: Solved): Promise<BlobPart> => {
    const { pinned, overlay } = useView.getState();
    const goal = useWorkbench.getState().outline?.objective;
    const title = `${result.title || 'Result'}: ${result.status}${goal ? `, ${significant(result.objective, 7)} (${goal.slice(0, 60)})` : ''}`;
    return chartsPicture({ snapshot: result, limits, pinned, overlay }, title, format);
  };

const DATA: Export[] = [
  { label: 'CSV', note: 'at the nodes', ending: '.csv', make: ({ result }) => resultToCsv(result, 'nodes') },
  {
    label: 'JSON',
    note: 'the whole result',
    ending: '.json',
    make: async (solved) => resultToJson(await fullyAppraised(solved)),
  },
  {
    label: 'NumPy',
    note: '.npz',
    ending: '.npz',
    make: async (solved) => toNpz(arraysOf(await fullyAppraised(solved))),
  },
  {
    label: 'MATLAB',
    note: '.mat',
    ending: '.mat',
    make: async (solved) => toMat(arraysOf(await fullyAppraised(solved))),
  },
];
const PICTURES: Export[] = [
  { label: 'Charts', note: 'SVG', ending: '-charts.svg', make: charts('svg') },
  { label: 'Charts', note: 'PNG', ending: '-charts.png', make: charts('png') },
  { label: 'Scene', note: 'PNG', ending: '-scene.png', make: scenePicture },
  { label: 'Playback', note: 'video', ending: '.', make: recording('playback', playbackVideo) },
  { label: 'Iterations', note: 'video', ending: '-iterations.', make: recording('iterations', replayVideo) },
];

function recording(what: string, record: () => Promise<Blob>): () => Promise<Blob> {
  return () => {
    notify({ topic: 'export', tone: 'info', text: `Recording the ${what}…` });
    return record();
  };
}

async function run({ label, ending, make }: Export, solved: Solved): Promise<void> {
  openDialog(undefined);
  try {
    const data = await make(solved);
    const subtype = ending.endsWith('.') ? (data as Blob).type.split('/')[1] : '';
    download(fileStem(solved.project.source) + ending + subtype, data);
  } catch (error) {
    notify({ topic: 'export', tone: 'error', text: `${label} could not be exported: ${messageOf(error)}.` });
  }
}

function closeAnd(act: () => void): () => void {
  return () => {
    openDialog(undefined);
    act();
  };
}

export default function ExportDialog(): ReactNode {
  const solved = useWorkbench((state) => state.solved);
  const stale = useWorkbench(isOutOfDate);
  const [rate, setRate] = useState('');
  const buttons = (exports: Export[]): ReactNode =>
    exports.map((item) => (
      <button key={item.ending} disabled={!solved} onClick={() => void run(item, solved!)}>
        {item.label} <small>{item.note}</small>
      </button>
    ));
  return (
    <Dialog title="Export">
      {stale && <p className="caution">The result is out of date: it answers an earlier text.</p>}
      {solved && solved.result.status !== 'optimal' && (
        <p className="caution">The result&apos;s status is {solved.result.status}.</p>
      )}
      <h3>Result</h3>
      <div className="tiles">{buttons(DATA)}</div>
      <h3>Trajectory</h3>
      <div className="tiles">
        {(Object.keys(TRAJECTORY_FILES) as TrajectoryFormat[]).map((format) => (
          <button
            key={format}
            disabled={!solved}
            onClick={closeAnd(() =>
              exportTrajectory(solved!, format, rate === '' ? undefined : Number(rate)),
            )}
          >
            {TRAJECTORY_FORMATS[format].label} <small>{TRAJECTORY_FILES[format].note}</small>
          </button>
        ))}
      </div>
      <label className="field">
        Dense rows per unit of time
        <input
          type="number"
          min={0}
          step="any"
          placeholder="as computed"
          value={rate}
          onChange={(event) => setRate(event.target.value)}
        />
      </label>
      <h3>Pictures</h3>
      <div className="tiles">{buttons(PICTURES)}</div>
      <h3>Problem</h3>
      <div className="tiles">
        <button onClick={closeAnd(() => downloadProject(currentWork()))}>
          File <small>text and tables</small>
        </button>
        <button onClick={closeAnd(() => downloadWork(currentWork()))}>
          Project <small>with its answer</small>
        </button>
        <button onClick={closeAnd(() => void shareEmbedding())}>
          Embed <small>copy the HTML</small>
        </button>
        {Object.entries(TARGETS).map(([target, { label, note }]) => (
          <button key={target} onClick={closeAnd(() => exportProblem(target as ExportTarget))}>
            {label} <small>{note}</small>
          </button>
        ))}
      </div>
    </Dialog>
  );
}
