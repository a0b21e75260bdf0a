import { useView } from './view';

/** Whatever its span of time, a trajectory plays in this long. */
export const PLAYBACK_MS = 6000;

let request = 0;

export function togglePlayback(): void {
  const { playing, cursor = 0 } = useView.getState();
  cancelAnimationFrame(request);
  useView.setState({ playing: !playing });
  if (playing) return;
  const began = performance.now() - (cursor < 1 ? cursor : 0) * PLAYBACK_MS;
  const advance = (): void => {
    if (!useView.getState().playing) return;
    const reached = Math.min(1, (performance.now() - began) / PLAYBACK_MS);
    useView.setState({ cursor: reached, playing: reached < 1 });
    request = requestAnimationFrame(advance);
  };
  advance();
}
