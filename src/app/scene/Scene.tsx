import { useEffect, useMemo, useRef, useState, type CSSProperties, type ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { compact } from '../format';
import { FillButton } from '../shell/FillButton';
import { IconButton } from '../shell/IconButton';
import { togglePlayback } from '../state/playback';
import { prefer, usePreferences } from '../state/preferences';
import { isMotionReduced } from '../state/replay';
import { useWorkbench } from '../state/store';
import { togglePin, useView } from '../state/view';
import type { Palette } from '../theme/palette';
import { usePalette } from '../theme/theme';
import { activeStage } from './active-stage';
import { contentOf, type Content } from './content';
import { Handles } from './Handles';
import { endsOf, keyLeft } from './key';
import { PathPull } from './PathPull';
import { Stage, type Drawn } from './stage';
import { useFading } from './use-fading';
import type { Direction } from './viewpoint';

const VIEWS: Record<Direction, string> = { oblique: '3D', top: 'Top', front: 'Front', side: 'Side' };

function useContent(): Content | undefined {
  const workbench = useWorkbench(
    useShallow(({ run, solved, busy, documentId, dragging, project: { files } }) => {
      // Each key press makes the page busy, which matters here only once a solve has sent an iterate.
      return { run, solved, busy: busy && !run?.result, documentId, dragging, files };
    }),
  );
  const view = useView(useShallow(({ picked, pinned, overlay }) => ({ picked, pinned, overlay })));
  const keepGhosts = usePreferences((preferences) => preferences.keepGhosts);
  const palette = usePalette();
  const fading = useFading(view.picked !== undefined || (workbench.busy && workbench.run?.cold === true));
  const lingering = keepGhosts ? 1 : fading;
  return useMemo(() => contentOf(workbench, view, palette, lingering), [workbench, view, palette, lingering]);
}

function toggleFollowing(): void {
  const { following, playing } = useView.getState();
  useView.setState({ following: !following });
  if (!following && !playing && !isMotionReduced()) togglePlayback();
}

export default function Scene(): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  const [drawn, setDrawn] = useState<Drawn>();
  const content = useContent();
  const following = useView((view) => view.following ?? false);

  useEffect(() => {
    const stage = new Stage(element.current!, setDrawn);
    activeStage.current = stage;
    stage.setCursor(useView.getState().cursor);
    const unsubscribe = useView.subscribe(
      ({ cursor }, before) => cursor !== before.cursor && stage.setCursor(cursor),
    );
    return (): void => {
      unsubscribe();
      activeStage.current = undefined;
      stage.dispose();
    };
  }, []);
  useEffect(() => activeStage.current?.show(content), [content]);
  useEffect(() => activeStage.current?.follow(following), [following]);

  return (
    <>
      <div ref={element} className="stage" role="img" aria-label="The trajectory in space" />
      {drawn && content && (
        <>
          <PathPull drawn={drawn} />
          <Handles drawn={drawn} />
          <Tools drawn={drawn} />
          <Legend drawn={drawn} palette={content.palette} />
        </>
      )}
    </>
  );
}

function Tools({ drawn: { viewpoint } }: { drawn: Drawn }): ReactNode {
  const ghosts = usePreferences((preferences) => preferences.keepGhosts);
  const following = useView((view) => view.following ?? false);
  const pinned = useView((view) => view.pinned !== undefined);
  return (
    <div className="scene-tools">
      {!viewpoint.flat &&
        (Object.keys(VIEWS) as Direction[]).map((direction) => (
          <button
            key={direction}
            className="quiet"
            aria-pressed={viewpoint.direction === direction}
            onClick={() => activeStage.current?.fit(direction)}
          >
            {VIEWS[direction]}
          </button>
        ))}
      <IconButton
        icon="fit"
        label="Fit to view"
        onClick={() => (following ? toggleFollowing() : activeStage.current?.fit())}
      />
      <IconButton
        icon="follow"
        label="Follow with the camera"
        pressed={following}
        onClick={toggleFollowing}
      />
      <IconButton
        icon="layers"
        label="Show earlier iterates"
        pressed={ghosts}
        onClick={() => prefer({ keepGhosts: !ghosts })}
      />
      <IconButton icon="pin" label="Pin this result to compare" pressed={pinned} onClick={togglePin} />
      <FillButton pane="scene" name="scene" />
    </div>
  );
}

function Legend({
  drawn: { key, marker, scenery, viewpoint },
  palette,
}: {
  drawn: Drawn;
  palette: Palette;
}): ReactNode {
  const place = marker?.toArray().slice(0, viewpoint.flat ? 2 : 3);
  return (
    <div
      className={viewpoint.flat ? 'scene-legend' : `scene-legend spatial ${viewpoint.direction}`}
      style={{ '--left': `${keyLeft(scenery) - 4}px` } as CSSProperties}
    >
      {key.map(({ text, colour, range }, i) => (
        <span key={i}>
          {colour && <i className="ramp line" style={{ background: colour }} />}
          {range ? <b>{text}</b> : text}
          {range && (
            <>
              {` ${endsOf(range)[0]}`}
              <i className="ramp" style={{ background: `linear-gradient(90deg, ${palette.ramp.join()})` }} />
              {endsOf(range)[1]}
            </>
          )}
        </span>
      ))}
      {place && (
        <span data-testid="place">
          at [
          {place
            .map((value, axis) => {
              const factor = scenery.units?.[axis]?.factor ?? 1;
              return compact(value / factor, 4, 1e-4 / viewpoint.scale.length() / factor);
            })
            .join(', ')}
          ]
        </span>
      )}
    </div>
  );
}
