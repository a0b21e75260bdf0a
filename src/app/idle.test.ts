import { afterEach, expect, test, vi } from 'vitest';
import { IdleWork } from '../../workers/idle';

afterEach(() => vi.useRealTimers());

test('idle work waits for a quiet spell, stops for a job, and ends', () => {
  vi.useFakeTimers();
  const steps = [1, 2, 3, 4].values();
  const next = vi.spyOn(steps, 'next');
  const work = new IdleWork(steps);
  work.resume();
  vi.advanceTimersByTime(100);
  expect(next).toHaveBeenCalledTimes(0);
  vi.advanceTimersToNextTimer();
  work.pause();
  vi.runAllTimers();
  expect(next).toHaveBeenCalledTimes(1);
  work.resume();
  vi.runAllTimers();
  expect(next).toHaveBeenCalledTimes(5);
});
