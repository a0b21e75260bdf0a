import fc from 'fast-check';
import { expect, test } from 'vitest';
import { modelOf } from '../../tests/support/model';
import { build, points, trees, valueOf } from '../../tests/support/trees';
import { curvatures } from './curvature';
import { isConstant, type Expr } from './expr';

const OPERATIONS =
  'neg add sub mul div square sqrt exp log abs pow min max huber norm2 norm3 logsumexp sin'.split(' ');
const ROUNDING = 1e-9;

const curvatureOf = (root: Expr) => curvatures(root, (e) => (isConstant(e) ? e.value : undefined)).get(root)!;

test('every claim holds on random chords', () => {
  const chords = fc.array(fc.tuple(points, points), { minLength: 10, maxLength: 10 });
  const property = fc.property(trees(OPERATIONS), chords, (tree, ends) => {
    const { convex, concave, nonnegative, nonpositive } = curvatureOf(build(tree).root);
    fc.pre(convex !== concave || nonnegative !== nonpositive);
    for (const [p, q] of ends) {
      const [a, b, middle] = [p, q, p.map((x, i) => (x + q[i]) / 2)].map((point) => valueOf(tree, point));
      // Outside the domain a comparison with NaN is false, and so breaks no claim.
      const sag = (a + b) / 2 - middle;
      if ((convex && sag < -ROUNDING) || (concave && sag > ROUNDING)) return false;
      if ((nonnegative && a < -ROUNDING) || (nonpositive && a > ROUNDING)) return false;
    }
    return true;
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

function bendOf(text: string) {
  const { phases } = modelOf(`param p = 2\ntime 0 to 1\nstate x, y\nx' = ${text}\ny' = 0`);
  const root = phases[0].dynamics[0].rate;
  const known = curvatures(root, (e) => (isConstant(e) ? e.value : e.name === 'p' ? NaN : undefined));
  const { convex, concave } = known.get(root)!;
  return convex ? (concave ? 'affine' : 'convex') : concave ? 'concave' : 'unknown';
}

test.each([
  ['2 * x - y / 3 + p * x', 'affine'],
  ['norm([x - 1, 2 * y]) + exp(x) - log(y)', 'convex'],
  ['sqrt(1 + x^2)', 'convex'],
  ['max(x, y^4)^2 / 2', 'convex'],
  ['abs(x)^3 + huber(y, 1) + logsumexp([x^2, y])', 'convex'],
  ['min(sqrt(x), 1 - y^2) + x^0.3', 'concave'],
  ['-2 * norm([x, y], inf)', 'concave'],
  ['x^3', 'unknown'],
  ['x * y', 'unknown'],
  ['(x^2 - 1)^2', 'unknown'],
  ['exp(-x^2)', 'unknown'],
  ['p * x^2', 'unknown'],
])('%s is %s, where the sign of p is not known', (text, bend) => {
  expect(bendOf(text)).toBe(bend);
});
