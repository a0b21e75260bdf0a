import type { KeyboardEvent, PointerEvent, ReactNode } from 'react';
import { DEFAULTS, prefer, usePreferences } from '../state/preferences';

const [LEAST, MOST] = [0.15, 0.6];
const KEY_STEP = 0.02;

interface Props {
  share: 'textShare' | 'chartsShare' | 'dockShare';
  /** The edge of the parent that the resized pane lies against. */
  edge: 'left' | 'right' | 'bottom';
  label: string;
}

/** A draggable border between two panes. A double click puts it back. */
export function Splitter({ share, edge, label }: Props): ReactNode {
  const value = usePreferences((preferences) => preferences[share]);
  const set = (next: number): void => prefer({ [share]: Math.min(MOST, Math.max(LEAST, next)) });

  function onPointerMove({ currentTarget, pointerId, clientX, clientY }: PointerEvent): void {
    if (!currentTarget.hasPointerCapture(pointerId)) return;
    const box = currentTarget.parentElement!.getBoundingClientRect();
    set(edge === 'bottom' ? (box.bottom - clientY) / box.height : Math.abs(clientX - box[edge]) / box.width);
  }
  function onKeyDown({ key }: KeyboardEvent): void {
    const keys = {
      left: ['ArrowLeft', 'ArrowRight'],
      right: ['ArrowRight', 'ArrowLeft'],
      bottom: ['ArrowDown', 'ArrowUp'],
    }[edge];
    if (keys.includes(key)) set(value + (key === keys[0] ? -KEY_STEP : KEY_STEP));
  }
  return (
    <div
      className="splitter"
      role="separator"
      tabIndex={0}
      aria-label={label}
      aria-orientation={edge === 'bottom' ? 'horizontal' : 'vertical'}
      aria-valuenow={Math.round(100 * value)}
      onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
      onPointerMove={onPointerMove}
      onKeyDown={onKeyDown}
      onDoubleClick={() => set(DEFAULTS[share])}
    />
  );
}
