import { create } from 'zustand';
import type { Span } from '../../model/diagnostic';

/** What the panes share that is no part of the problem or its answer. */
interface View {
  /** The playback cursor, from 0 to 1 of the time span so that it outlasts a re-solve. Unset until it is moved. */
  cursor?: number;
  /** Where the editor was last asked to go. */
  destination?: Span;
}

export const useView = create<View>(() => ({}));

export function setCursor(cursor: number | undefined): void {
  useView.setState({ cursor });
}

export function goTo(span: Span): void {
  useView.setState({ destination: { ...span } });
}

export function timeAt(times: readonly number[], cursor: number): number {
  return times[0] + cursor * (times[times.length - 1] - times[0]);
}

export function cursorAt(times: readonly number[], time: number): number {
  const duration = times[times.length - 1] - times[0];
  return duration > 0 ? Math.min(1, Math.max(0, (time - times[0]) / duration)) : 0;
}
