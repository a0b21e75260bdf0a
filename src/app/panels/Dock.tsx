import { useState, type CSSProperties, type ReactNode } from 'react';
import { Convergence } from '../charts/Convergence';
import { HeatMaps } from '../charts/HeatMaps';
import { Pane } from '../shell/Pane';
import { Tabs } from '../shell/Tabs';
import { useWorkbench } from '../state/store';
import { pickedFrame, pickIterate, useView } from '../state/view';
import { Constraints } from './Constraints';
import { Iterations } from './Iterations';
import { Optima, Variables } from './Values';

const PANELS = {
  convergence: <Convergence />,
  iterations: <Iterations />,
  constraints: <Constraints />,
  maps: <HeatMaps />,
  values: (
    <div className="scrolls" tabIndex={0}>
      <Variables />
      <Optima />
    </div>
  ),
};
const TABS = {
  convergence: 'Convergence',
  iterations: 'Iterations',
  constraints: 'Constraints',
  values: 'Values',
  maps: 'Maps',
};

/** The solver's own views. */
export function Dock(): ReactNode {
  const [tab, setTab] = useState<keyof typeof TABS>('convergence');
  return (
    <section className="dock" aria-label="Solver">
      <div className="bar">
        <Tabs
          label="Solver views"
          tabs={TABS}
          selected={tab}
          onSelect={(name: keyof typeof TABS) => setTab(name)}
        />
        <Scrubber />
      </div>
      <div key={tab} className="dock-panel" role="tabpanel" aria-label={TABS[tab]}>
        <Pane name="This panel">{PANELS[tab]}</Pane>
      </div>
    </section>
  );
}

/** Its last stop is the result. */
function Scrubber(): ReactNode {
  const run = useWorkbench((state) => state.run);
  const frames = run?.frames ?? [];
  const last = Math.max(0, frames.length - 1);
  const index =
    pickedFrame(
      run,
      useView((view) => view.picked),
    ) ?? last;
  return (
    <label className="scrubber">
      <span>iterate</span>
      <input
        type="range"
        aria-label="Iterate"
        title="Scrub through the iterates"
        aria-valuetext={String(frames[index]?.iteration ?? 0)}
        min={0}
        max={last}
        value={index}
        disabled={last === 0}
        style={{ '--filled': index / last || 0 } as CSSProperties}
        onChange={({ target: { valueAsNumber: next } }) =>
          pickIterate(next === last ? undefined : frames[next].iteration)
        }
      />
    </label>
  );
}
