import { lazy, useState, type CSSProperties, type ReactNode } from 'react';
import { Charts } from '../charts/Charts';
import { Dock } from '../panels/Dock';
import { Attachments } from '../panels/Attachments';
import { Findings } from '../panels/Findings';
import { Parameters } from '../panels/Parameters';
import { Playback } from '../panels/Playback';
import { Quality } from '../panels/Quality';
import { Replay } from '../panels/Replay';
import { Explanation, StatusBar } from '../panels/StatusBar';
import { EMBEDDED } from '../state/documents';
import { usePreferences } from '../state/preferences';
import { useWorkbench } from '../state/store';
import { useView, type DialogName, type SidePane } from '../state/view';
import { CommandPalette } from './CommandPalette';
import { FillButton } from './FillButton';
import { Header } from './Header';
import { Notices } from './Notices';
import { Pane } from './Pane';
import { Projects } from './Projects';
import { Splitter } from './Splitter';
import { Tabs } from './Tabs';

const Editor = lazy(() => import('../editor/Editor'));
const Scene = lazy(() => import('../scene/Scene'));
const MathPane = lazy(() => import('../help/MathPane'));
const Analysis = lazy(() => import('../analysis/Analysis'));
const Batch = lazy(() => import('../batch/Batch'));
const Guide = lazy(() => import('../help/Guide'));
const Gallery = lazy(() => import('./Gallery'));
const ExportDialog = lazy(() => import('../export/ExportDialog'));

const DIALOGS: Record<DialogName, ReactNode> = {
  gallery: <Gallery />,
  projects: <Projects />,
  commands: <CommandPalette />,
  export: <ExportDialog />,
};
const SIDE_TABS: Record<SidePane, string> = {
  charts: 'Charts',
  math: 'Math',
  analysis: 'Analysis',
  batch: 'Batch',
  guide: 'Guide',
};
const SIDE_PANES: Record<SidePane, ReactNode> = {
  charts: <Charts />,
  math: <MathPane />,
  analysis: <Analysis />,
  batch: <Batch />,
  guide: <Guide />,
};
/** Once opened, these stay behind the other tabs, so that their work goes on and their answers are kept. */
const KEPT_PANES: readonly SidePane[] = ['analysis', 'batch'];

/** More than a screenful, and little enough to lay out at once. */
const PREVIEW_CHARACTERS = 5000;

export function App(): ReactNode {
  const { textShare, chartsShare, dockShare } = usePreferences();
  const dialog = useView((view) => view.dialog);
  const filled = useView((view) => view.filled);
  const shares = { '--text-share': textShare, '--charts-share': chartsShare, '--dock-share': dockShare };
  return (
    <div className={EMBEDDED ? 'app embedded' : 'app'} style={shares as CSSProperties}>
      <Header />
      <main data-filled={filled}>
        {!EMBEDDED && <TextColumn />}
        {!EMBEDDED && <Splitter share="textShare" edge="left" label="Width of the text" />}
        <SceneColumn />
        <Splitter share="chartsShare" edge="right" label="Width of the charts" />
        <SideColumn />
      </main>
      {dialog && (
        <Pane key={dialog} name="The dialog">
          {DIALOGS[dialog]}
        </Pane>
      )}
      <Notices />
    </div>
  );
}

function TextPreview(): ReactNode {
  return (
    <pre className="preview">
      {useWorkbench((state) => state.project.source.slice(0, PREVIEW_CHARACTERS))}
    </pre>
  );
}

function TextColumn(): ReactNode {
  return (
    <div className="column text-column">
      <section className="editor" aria-label="Problem">
        <Pane name="The editor" fallback={<TextPreview />}>
          <Editor />
        </Pane>
        <FillButton pane="text" name="text" />
      </section>
      <Findings />
      <Attachments />
      <Parameters />
    </div>
  );
}

function SceneColumn(): ReactNode {
  return (
    <div className="column scene-column">
      <StatusBar />
      <Quality />
      <section className="scene" aria-label="Scene">
        <Pane name="The scene">
          <Scene />
        </Pane>

        <Explanation />
      </section>
      <Playback />
      <Replay />
      {!EMBEDDED && <Splitter share="dockShare" edge="bottom" label="Height of the solver's panel" />}
      {EMBEDDED ? <Parameters /> : <Dock />}
    </div>
  );
}

function SideColumn(): ReactNode {
  const side = useView((view) => view.side);
  const documentId = useWorkbench((state) => state.documentId);
  const [kept, setKept] = useState<SidePane[]>([]);
  if (KEPT_PANES.includes(side) && !kept.includes(side)) setKept([...kept, side]);
  return (
    <section className={`column side-column ${side}`} aria-label={SIDE_TABS[side]}>
      <div className="bar">
        <Tabs
          label="Side pane"
          tabs={EMBEDDED ? { charts: 'Charts', math: 'Math' } : SIDE_TABS}
          selected={side}
          onSelect={(name: SidePane) => useView.setState({ side: name })}
        />
        <FillButton pane="side" name="side pane" />
      </div>
      {[...new Set([...kept, side])].map((name) => (
        <div
          key={KEPT_PANES.includes(name) ? `${name} ${documentId}` : name}
          hidden={name !== side}
          className="scrolls"
          role="tabpanel"
          aria-label={SIDE_TABS[name]}
          tabIndex={0}
        >
          <Pane name="This pane">{SIDE_PANES[name]}</Pane>
        </div>
      ))}
    </section>
  );
}
