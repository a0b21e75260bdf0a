import type { ReactNode } from 'react';
import { seriesColour } from '../theme/palette';
import { usePalette } from '../theme/theme';

/** Each label beside the colour of its series. It is kept out of Plotly, which would read markup in it. */
export function Legend({
  labels,
  titles,
}: {
  labels: readonly string[];
  titles?: readonly string[];
}): ReactNode {
  const palette = usePalette();
  return (
    <span className="readout">
      {labels.map((label, i) => (
        <span key={i} title={titles?.[i]}>
          <i style={{ background: seriesColour(palette, i) }} />
          {label}
        </span>
      ))}
    </span>
  );
}
