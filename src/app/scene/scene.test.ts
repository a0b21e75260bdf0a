import { expect, test } from 'vitest';
import { solveText } from '../../../tests/support/solve';
import { PALETTES } from '../theme/palette';
import { Composition } from './compose';
import { sceneryOf } from './default-scene';
import { framingOf } from './framing';
import { morph } from './morph';

const LINE = `param goal = [4, 2] km
time 0 to 1 s
nodes 5
state r[2] unit km
control v[2]
r' = v
initial: r == 0
final: r == goal
minimize integral(sumsq(v))
`;

test('a path between two iterates is drawn in the units of both', async () => {
  const [near, far] = [await solveText(LINE), await solveText(LINE.replace('[4, 2]', '[8, 6]'))];
  const { shapes, units } = sceneryOf(morph(near, far, 0.5));
  const [end] = shapes[0].frames.at(-1)!;
  expect(end[0]).toBeCloseTo(6000, 2);
  expect(end[1]).toBeCloseTo(4000, 2);
  expect(units).toEqual(sceneryOf(near).units);
});

test('an outlined path has the colours that its colour bar explains', async () => {
  const scenery = sceneryOf(await solveText(`${LINE}show path(r) with outline, color_by = t`));
  const setting = { palette: PALETTES.light };
  const { standing, key } = new Composition(scenery, framingOf(scenery, setting), undefined, setting, false);
  const [shades] = standing.flatMap((mark) => (mark.kind === 'lines' && mark.shades) || []);
  expect(key.map(({ range }) => range)).toEqual([[0, 1]]);
  expect([shades[0], shades.at(-1)]).toEqual([0, 1]);
});
