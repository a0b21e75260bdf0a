import type { Data, Layout } from 'plotly.js';
import { chartedOf, historyFigure, spanOf, type HistoryInputs } from '../charts/history-figure';
import { inert, loadPlotly } from '../charts/plotting';
import { activeStage } from '../scene/active-stage';
import type { Stage } from '../scene/stage';
import { PLAYBACK_MS } from '../state/playback';
import { useView } from '../state/view';
import { PALETTES } from '../theme/palette';

const CHART = { width: 720, height: 170, gap: 0.28, most: 20 };
const VIDEO_TYPES = ['video/webm;codecs=vp9', 'video/webm', 'video/mp4'];
const VIDEO_RATE = 30;

/** The charts, one above another, in the light theme as for print. */
export async function chartsPicture(
  inputs: Omit<HistoryInputs, 'span' | 'palette'>,
  format: 'svg' | 'png',
): Promise<BlobPart> {
  const palette = PALETTES.light;
  const charted = chartedOf(inputs.snapshot).slice(0, CHART.most);
  const data: Data[] = [];
  const layout: Partial<Layout> = {
    grid: { rows: charted.length, columns: 1, pattern: 'independent', ygap: CHART.gap },
    margin: { l: 70, r: 20, t: 20, b: 40 },
    font: { family: 'sans-serif', size: 11, color: palette.text },
    showlegend: false,
  };
  charted.forEach(({ name }, row) => {
    const figure = historyFigure(name, { ...inputs, palette, span: spanOf(inputs.snapshot, inputs.overlay) });
    const n = row === 0 ? '' : row + 1;
    data.push(...figure.data.map((trace) => ({ ...trace, xaxis: `x${n}`, yaxis: `y${n}` })));
    Object.assign(layout, {
      [`xaxis${n}`]: { ...figure.layout.xaxis, title: { text: row === charted.length - 1 ? 't' : '' } },
      [`yaxis${n}`]: { ...figure.layout.yaxis, title: { text: inert(name) } },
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

function stageAndCopy(cursor?: number): [Stage, HTMLCanvasElement] {
  if (!activeStage.current) throw new Error('the scene has not loaded');
  const canvas = document.createElement('canvas');
  activeStage.current.copyTo(canvas, cursor);
  return [activeStage.current, canvas];
}

export function scenePicture(): Promise<Blob> {
  const [, canvas] = stageAndCopy();
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error('the scene is empty')))),
  );
}

/** Records one playback, in real time. */
export async function playbackVideo(): Promise<Blob> {
  const mimeType = VIDEO_TYPES.find((type) => globalThis.MediaRecorder?.isTypeSupported(type));
  if (!mimeType) throw new Error('this browser cannot record video');
  const [stage, canvas] = stageAndCopy(0);
  const stream = canvas.captureStream(VIDEO_RATE);
  const recorder = new MediaRecorder(stream, { mimeType, videoBitsPerSecond: 5e6 });
  const recorded = new Promise<Blob>(
    (resolve) => (recorder.ondataavailable = ({ data }): void => resolve(data)),
  );
  recorder.start();
  const began = performance.now();
  for (let cursor = 0; cursor < 1;) {
    cursor = Math.min(1, (performance.now() - began) / PLAYBACK_MS);
    stage.copyTo(canvas, cursor);
    await new Promise((resolve) => setTimeout(resolve, 1000 / VIDEO_RATE));
  }
  recorder.stop();
  for (const track of stream.getTracks()) track.stop();
  stage.setCursor(useView.getState().cursor);
  return new Blob([await recorded], { type: mimeType.split(';')[0] });
}
