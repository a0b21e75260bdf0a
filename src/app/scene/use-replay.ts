import { useEffect, useState } from 'react';
import type { Run } from '../state/store';

const FRAME_MS = 110;
/** However many iterates are left, they play in about this many steps. */
const MOST_STEPS = 10;

const prefersStillness = matchMedia('(prefers-reduced-motion: reduce)');

/**
 * A solve from the guess is often over before the eye could follow it. This gives the index of the frame that a
 * slower showing has reached, or nothing once that has caught up.
 */
export function useReplay(run: Run | undefined): number | undefined {
  const [reached, setReached] = useState({ run: 0, index: 0 });
  const id = run?.cold && !prefersStillness.matches ? run.id : undefined;
  const index = reached.run === id ? reached.index : 0;
  const last = (run?.frames.length ?? 0) - 1;
  const behind = id !== undefined && index < last;
  const stride = Math.ceil(last / MOST_STEPS / 2);
  useEffect(() => {
    if (!behind) return undefined;
    const timer = setTimeout(() => setReached({ run: id, index: index + stride }), FRAME_MS);
    return (): void => clearTimeout(timer);
  }, [behind, id, index, stride]);
  return behind ? index : undefined;
}
