import { useEffect, useRef, useState } from 'react';
import type { Run } from '../state/store';

const FRAME_MS = 110;
/** However many iterates there are, they play in about this long. */
const LONGEST_MS = 1500;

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
  const latest = useRef(last);
  useEffect(() => void (latest.current = last));
  useEffect(() => {
    if (!behind) return undefined;
    const began = performance.now();
    const timer = setTimeout(() => {
      // On a slow machine a frame takes longer than asked, and more of them are skipped.
      const stride = Math.round((latest.current * (performance.now() - began)) / LONGEST_MS);
      setReached({ run: id, index: Math.min(latest.current, index + Math.max(1, stride)) });
    }, FRAME_MS);
    return (): void => clearTimeout(timer);
  }, [behind, id, index]);
  return behind ? index : undefined;
}
