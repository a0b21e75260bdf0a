import type { Snapshot } from '../../result/result';
import { flatten } from '../../result/values';

/** By shape, in which the last axis holds the real and imaginary parts: the total probability, then x, y and z. */
const READINGS: Record<string, (parts: number[]) => number[]> = {
  '2,2': ([a, b, c, d]) => [
    a * a + b * b + c * c + d * d,
    2 * (a * c + b * d),
    2 * (a * d - b * c),
    a * a + b * b - c * c - d * d,
  ],
  '2,2,2': ([up, , , , real, imaginary, down]) => [up + down, 2 * real, 2 * imaginary, up - down],
};

/** If the first state is a qubit's ket or density matrix, which starts with probability 1: its Bloch vector at each time. */
export function blochVectors({ quantities, trajectory }: Snapshot): number[][] | undefined {
  const state = quantities.find(({ kind }) => kind === 'state');
  const read = state && READINGS[state.shape.join()];
  if (!state || !read) return undefined;
  const readings = trajectory.values[state.name].map((value) => read(flatten(value)));
  return Math.abs(readings[0]?.[0] - 1) < 1e-2 ? readings.map((reading) => reading.slice(1)) : undefined;
}
