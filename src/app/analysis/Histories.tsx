import { useCallback, useMemo, useState, type ReactNode } from 'react';
import type { Snapshot } from '../../result/result';
import { subscriptOf } from '../../result/values';
import { chartedOf, historyFigure, MOST_COMPONENTS, spanOf } from '../charts/history-figure';
import { Legend } from '../charts/Legend';
import { Plot } from '../charts/Plot';
import { usePalette } from '../theme/theme';
import { Choice } from './fields';
import { useOverlay } from './outcome';

interface Props {
  /** Such as "the plant". */
  label: string;
  snapshot: Snapshot;
  faint?: Snapshot[];
}

/** A path that is not the result: one of its quantities in a chart, and the whole of it over the scene and the charts. */
export function Histories({ label, snapshot, faint }: Props): ReactNode {
  const palette = usePalette();
  useOverlay(useMemo(() => ({ faint: faint ?? [], bold: { label, snapshot } }), [label, snapshot, faint]));
  const charted = useMemo(() => chartedOf(snapshot), [snapshot]);
  const [picked, setPicked] = useState('');
  const { name, shape } =
    charted.find((one) => one.name === picked) ?? charted.find(({ kind }) => kind === 'state') ?? charted[0];
  const figure = useCallback(
    () =>
      historyFigure(name, {
        snapshot,
        limits: [],
        overlay: faint && { faint },
        palette,
        span: spanOf(snapshot),
      }),
    [name, snapshot, faint, palette],
  );
  const length = Math.min(
    MOST_COMPONENTS,
    shape.reduce((a, b) => a * b, 1),
  );
  return (
    <>
      <div className="fields">
        <Choice label="Quantity" options={charted.map((one) => one.name)} value={name} onChange={setPicked} />
        {length > 1 && <Legend labels={Array.from({ length }, (_, i) => subscriptOf(shape, i))} />}
      </div>
      <div className="chart-area tall">
        <Plot label={`${name} of ${label}`} figure={figure} />
      </div>
    </>
  );
}
