import type { Annotations, Data, Layout } from 'plotly.js';
import {
  chartedOf,
  componentNames,
  historyFigure,
  spanOf,
  type HistoryInputs,
} from '../charts/history-figure';
import { inert, loadPlotly, withDateTicks } from '../charts/plotting';
import { activeStage } from '../scene/active-stage';
import type { Stage } from '../scene/stage';
import { PLAYBACK_MS } from '../state/playback';
import { useView } from '../state/view';
import { PALETTES, seriesColour } from '../theme/palette';
import { contentOf } from '../scene/content';
import { canReplay, pickAt, positionAt, scheduleOf } from '../state/replay';
import { useWorkbench } from '../state/store';
import { useTheme } from '../theme/theme';
import { displayIn, labelled } from '../units';

const CHART = { width: 720, height: 170, gap: 0.28, most: 20, legendLine: 11.5, dates: 7 };
const VIDEO_TYPES = ['video/webm;codecs=vp9', 'video/webm', 'video/mp4'];
const VIDEO_RATE = 30;
/** A replay's video rests this long on the result, while the earlier iterates fade. */
const REST_MS = 1500;

/** The charts, one above another, in the light theme as for print. */
export async function chartsPicture(
  inputs: Omit<HistoryInputs, 'span' | 'palette'>,
  title: string,
  format: 'svg' | 'png',
): Promise<BlobPart> {
  const palette = PALETTES.light;
  const charted = chartedOf(inputs.snapshot).slice(0, CHART.most);
  const timeLabel = inputs.snapshot.epoch === undefined ? 't' : 'UTC';
  const data: Data[] = [];
  const layout: Partial<Layout> = {
    grid: { rows: charted.length, columns: 1, pattern: 'independent', ygap: CHART.gap },
    margin: { l: 70, r: 150, t: 40, b: 40 },
    title: { text: inert(title), font: { size: 12 }, y: 1, yanchor: 'top', pad: { t: 10 } },
    annotations: [],
    font: { family: 'sans-serif', size: 11, color: palette.text },
    showlegend: false,
  };
  charted.forEach(({ name, shape }, row) => {
    const figure = historyFigure(name, { ...inputs, palette, span: spanOf(inputs.snapshot, inputs.overlay) });
    const n = row === 0 ? '' : row + 1;
    data.push(...figure.data.map((trace) => ({ ...trace, xaxis: `x${n}`, yaxis: `y${n}` })));
    const names = componentNames(name, shape).map(inert);
    const isBounded = (own: string): boolean => figure.data.some((trace) => trace.name === `bound of ${own}`);
    const legend = names.map((own, i) => ({
      text: [shape.length > 0 && `— ${own}`, isBounded(own) && '- - bound'].filter(Boolean).join('  '),
      visible: shape.length > 0 || isBounded(own),
      font: { size: 10, color: seriesColour(palette, i) },
      ...{ xref: `x${n} domain`, x: 1, xanchor: 'left', xshift: 6 },
      ...{ yref: `y${n} domain`, y: 1, yanchor: 'top', yshift: -CHART.legendLine * i },
      showarrow: false,
    }));
    layout.annotations!.push(...(legend as Partial<Annotations>[]));
    Object.assign(layout, {
      [`xaxis${n}`]: {
        ...withDateTicks(figure.layout.xaxis, CHART.dates),
        title: { text: row === charted.length - 1 ? timeLabel : '' },
      },
      [`yaxis${n}`]: {
        ...figure.layout.yaxis,
        title: { text: inert(labelled(name, displayIn(inputs.snapshot, name).unit)) },
      },
    });
  });
  const size = {
    width: CHART.width,
    height: CHART.height * charted.length + 60,
    scale: format === 'png' ? 2 : 1,
  };
  const url = await (await loadPlotly()).toImage({ data, layout }, { format, ...size });
  const payload = url.slice(url.indexOf(',') + 1);
  return format === 'svg'
    ? decodeURIComponent(payload)
    : Uint8Array.from(atob(payload), (byte) => byte.charCodeAt(0));
}

function stageAndCopy(): [Stage, HTMLCanvasElement] {
  if (!activeStage.current) throw new Error('the scene has not loaded');
  const canvas = document.createElement('canvas');
  activeStage.current.copyTo(canvas);
  return [activeStage.current, canvas];
}

export function scenePicture(): Promise<Blob> {
  const [, canvas] = stageAndCopy();
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error('the scene is empty')))),
  );
}

/** Records in real time. `draw` is given the milliseconds since the start. */
async function record(
  ms: number,
  draw: (stage: Stage, canvas: HTMLCanvasElement, elapsed: number) => void,
): Promise<Blob> {
  const mimeType = VIDEO_TYPES.find((type) => globalThis.MediaRecorder?.isTypeSupported(type));
  if (!mimeType) throw new Error('this browser cannot record video');
  const [stage, canvas] = stageAndCopy();
  draw(stage, canvas, 0);
  const stream = canvas.captureStream(VIDEO_RATE);
  const recorder = new MediaRecorder(stream, { mimeType, videoBitsPerSecond: 5e6 });
  const recorded = new Promise<Blob>(
    (resolve) => (recorder.ondataavailable = ({ data }): void => resolve(data)),
  );
  recorder.start();
  const began = performance.now();
  for (let elapsed = 0; elapsed < ms;) {
    elapsed = Math.min(ms, performance.now() - began);
    draw(stage, canvas, elapsed);
    await new Promise((resolve) => setTimeout(resolve, 1000 / VIDEO_RATE));
  }
  recorder.stop();
  for (const track of stream.getTracks()) track.stop();
  stage.setCursor(useView.getState().cursor);
  return new Blob([await recorded], { type: mimeType.split(';')[0] });
}

export function playbackVideo(): Promise<Blob> {
  return record(PLAYBACK_MS, (stage, canvas, elapsed) => stage.copyTo(canvas, elapsed / PLAYBACK_MS));
}

export async function replayVideo(): Promise<Blob> {
  const workbench = useWorkbench.getState();
  const { run, project } = workbench;
  if (!canReplay(run)) throw new Error('the last solve has no iterates to show. Press Solve first');
  const schedule = scheduleOf(run);
  const end = schedule.at(-1)!;
  const palette = PALETTES[useTheme.getState().name];
  return record(end + REST_MS, (stage, canvas, elapsed) => {
    const view = { ...useView.getState(), picked: pickAt(run, positionAt(schedule, elapsed)) };
    const lingering = Math.max(0, Math.round(6 - (12 * (elapsed - end)) / REST_MS) / 6);
    stage.copyTo(
      canvas,
      undefined,
      contentOf({ ...workbench, files: project.files }, view, palette, lingering),
    );
  });
}
