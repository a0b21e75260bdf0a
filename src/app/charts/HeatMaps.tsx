import { useCallback, type ReactNode } from 'react';
import { useWorkbench, type Frame } from '../state/store';
import { usePalette } from '../theme/theme';
import { defectsOf, stepsBetween } from './node-measures';
import { Plot } from './Plot';
import { axis, layout, MARGIN, type Figure } from './plotting';

/** The colours span these powers of ten. */
const [FAINTEST, STRONGEST] = [-6, 0];

const MAPS = {
  Step: (frames: Frame[], i: number): number[] =>
    stepsBetween(frames[Math.max(0, i - 1)].snapshot, frames[i].snapshot),
  'Virtual control': (frames: Frame[], i: number): number[] => defectsOf(frames[i].snapshot),
};

/** Where along the trajectory each iteration still moves, and still cheats the dynamics. */
export function HeatMaps(): ReactNode {
  const frames = useWorkbench((state) => state.run?.frames);
  if (!frames?.length) return <p className="empty">Press Solve to map the step and the virtual control.</p>;
  return (Object.keys(MAPS) as (keyof typeof MAPS)[]).map((name) => (
    <HeatMap key={name} name={name} frames={frames} />
  ));
}

function HeatMap({ name, frames }: { name: keyof typeof MAPS; frames: Frame[] }): ReactNode {
  const palette = usePalette();
  const figure = useCallback((): Figure => {
    // A mesh may be refined on the way; only iterates on the latest one line up.
    const nodes = frames.at(-1)!.snapshot.nodes.time.length;
    const alike = frames.filter(({ snapshot }) => snapshot.nodes.time.length === nodes);
    const z = alike.map((_, i) => MAPS[name](alike, i).map((value) => Math.max(FAINTEST, Math.log10(value))));
    const colorscale: [number, string][] = [
      [0, palette.raised],
      [0.55, palette.accent],
      [1, palette.series[1]],
    ];
    return {
      data: [
        {
          type: 'heatmap',
          y: alike.map(({ iteration }) => iteration),
          z,
          zmin: FAINTEST,
          zmax: STRONGEST,
          colorscale,
          showscale: false,
        },
      ],
      layout: layout(palette, {
        margin: { ...MARGIN, l: 28 },
        xaxis: axis(palette, { ticks: '' }),
        yaxis: axis(palette, { ticks: '', autorange: 'reversed', ...(alike.length < 7 && { dtick: 1 }) }),
      }),
    };
  }, [name, frames, palette]);
  return (
    <figure className="chart" aria-label={name}>
      <figcaption title="Nodes across, iterations down">
        {name}
        <span className="readout">
          <span>
            1e{FAINTEST}
            <b
              className="ramp"
              style={{
                background: `linear-gradient(90deg, ${palette.raised}, ${palette.accent} 55%, ${palette.series[1]})`,
              }}
            />
            1
          </span>
        </span>
      </figcaption>
      <div className="chart-area">
        <Plot label={`${name} by node and iteration`} figure={figure} />
      </div>
    </figure>
  );
}
