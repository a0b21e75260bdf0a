import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bandOrder, bandwidth } from './band-order';
import { ImplicitSystem } from './implicit-system';
import { seededRandom } from './random';

test('a chain is put in order, however its links are numbered', () => {
  fc.assert(
    fc.property(fc.shuffledSubarray([...Array(12).keys()], { minLength: 12 }), (chain) => {
      const [rows, columns] = [chain.slice(1), chain.slice(0, -1)];
      expect(bandwidth(bandOrder(12, rows, columns), rows, columns)).toBe(1);
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('a solution satisfies the system or its transpose, for any pattern', () => {
  const [states, size] = [7, 9];
  const cells = fc.uniqueArray(fc.nat(size * size - 1), { maxLength: 40 });
  fc.assert(
    fc.property(cells, fc.nat(), (cells, seed) => {
      const random = seededRandom(seed);
      const rows = Int32Array.from(cells, (cell) => cell / size);
      const columns = Int32Array.from(cells, (cell) => cell % size);
      const system = new ImplicitSystem({ rows, columns }, states);
      // Entries this large need pivoting.
      const jacobian = Float64Array.from(cells, () => 10 * random() - 5);
      for (const transposed of [false, true, true]) {
        const b = Float64Array.from({ length: size }, () => random());
        const x = b.slice();
        system.factor(0.7, jacobian, 0, transposed);
        system.solve(x);
        const product = x.slice();
        jacobian.forEach((entry, k) => {
          const [i, j] = transposed ? [columns[k], rows[k]] : [rows[k], columns[k]];
          if (columns[k] < states) product[i] -= 0.7 * entry * x[j];
        });
        const largest = Math.max(1, ...x.map(Math.abs));
        product.forEach((value, i) => expect(Math.abs(value - b[i])).toBeLessThan(1e-12 * largest));
      }
    }),
    { seed: 1, numRuns: 100 },
  );
});
