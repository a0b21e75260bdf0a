import type { CSSProperties, ReactNode } from 'react';
import { timeText } from '../dates';
import { timeAt } from '../series';
import { IconButton } from '../shell/IconButton';
import { togglePlayback } from '../state/playback';
import { setCursor, useShown, useView } from '../state/view';

export function Playback(): ReactNode {
  const cursor = useView((view) => view.cursor ?? 1);
  const playing = useView((view) => view.playing);
  const snapshot = useShown() ?? { trajectory: { time: [], values: {} } };
  const times = snapshot.trajectory.time;
  const disabled = times.length === 0;
  const time = timeText(snapshot, timeAt(times, cursor));
  return (
    <div className="bar playback">
      <IconButton
        icon={playing ? 'pause' : 'play'}
        label={playing ? 'Pause the playback' : 'Play'}
        disabled={disabled}
        onClick={togglePlayback}
      />
      <input
        type="range"
        aria-label="Time"
        aria-valuetext={time}
        min={0}
        max={1}
        step="any"
        value={cursor}
        disabled={disabled}
        style={{ '--filled': cursor } as CSSProperties}
        onChange={({ target }) => setCursor(target.valueAsNumber)}
      />
      <code data-testid="time">t = {time}</code>
    </div>
  );
}
