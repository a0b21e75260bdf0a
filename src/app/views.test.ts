import fc from 'fast-check';
import { Vector3 } from 'three';
import { expect, test } from 'vitest';
import { compileText, conic } from '../../tests/support/solve';
import { limitsOf, outlineOf } from '../../workers/outline';
import { arraysOf } from '../formats/arrays';
import { sized } from './charts/plotting';
import { sceneryOf } from './scene/default-scene';
import { FIGURES, stretchedFigure } from './scene/figures';
import { snap, writeParameters } from './state/parameters';
import { PALETTES } from './theme/palette';

const MODEL = compileText(`param a = 30 deg in [0, 90 deg]
param ends = [[0, 0], [1, 1]]
param wind = [1, 2]
param top = 2
time 0 to 1
state p[2] in [-inf, 9]
control u[2]
p' = u + wind
initial: p == ends[0]
final: p == ends[1], u == wind
always: norm(u) <= 2 * top, p[0] <= t, a <= u[1]
over 0..3: p[1] <= 5
plot norm(u)
`).model;

test('a value is written back in the unit that the text writes it in', () => {
  const outline = outlineOf(
    compileText(`param far = [1, 2] km, v = 3 m/s unit km/h, zero = 0 in [-1, 1] N, start = [1 m, 2 m/s]
time 0 to 1 s
state p[2]
p' = v
final: p == far
initial: p[0] == start[0], p[1] == zero / 1 N/m`).model,
  );
  const { source } = writeParameters(outline, { far: [500, 0], v: 36, zero: 0.5, start: [3, 4] });
  expect(source).toContain(
    'far = [0.5, 0] km, v = 36 km/h unit km/h, zero = 0.5 N in [-1, 1] N, start = [3 m, 4 m/s]',
  );
  expect(outline.handles).toEqual([{ parameter: 'far', offset: 0, dimension: 2 }]);
});

test('only positions get handles', () => {
  expect(outlineOf(MODEL).handles).toEqual(
    [0, 2].map((offset) => ({ parameter: 'ends', offset, dimension: 2 })),
  );
});

test('a figure drawn at a fixed offset from a parameter gives it a handle, and a scaled one does not', () => {
  const scene = 'param far = [5, 5]\nshow cylinder(wind - [1, 0], wind + [1, 0], 1), point(2 * far)\n';
  expect(outlineOf(compileText(MODEL.source + scene).model).handles).toEqual([
    { parameter: 'wind', offset: 0, dimension: 2 },
  ]);
});

test('limits are the fixed levels that hold throughout, at the values of the solve', () => {
  const limits = limitsOf(MODEL, {
    a: 0.25,
    ends: [
      [0, 0],
      [1, 1],
    ],
    wind: [1, 2],
    top: 3,
  });
  expect(limits.map(({ quantity, component, value }) => `${quantity} ${component} ${value}`)).toEqual([
    'p 0 9',
    'p 1 9',
    'u 1 0.25',
    'norm(u) 0 6',
  ]);
});

test('values written into the text read back', () => {
  const number = fc.double({ min: -1e30, max: 1e30, noNaN: true }).map((value) => value + 0);
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 90 }), fc.tuple(number, number), (degrees, wind) => {
      const { source } = writeParameters(outlineOf(MODEL), { a: (degrees * Math.PI) / 180, wind });
      expect(source).toContain(`a = ${degrees} deg in`);
      expect(compileText(source).model.parameters[2].value).toEqual(wind);
    }),
    { seed: 1, numRuns: 50 },
  );
  expect(writeParameters(outlineOf(MODEL), { wind: 1 }).refusals).toEqual([
    '"wind" takes an array of shape [2]',
  ]);
});

test('a slider gives short numbers, and reaches both ends', () => {
  expect([0.3000001, 0.12345, 1 / 9].map((value) => snap(value, 1 / 9, 0.5))).toEqual([0.3, 0.123, 1 / 9]);
});

test.each([
  ['ket', "state s[2] complex\ns' = -1i * H @ s\ninitial: s == [1, 0]"],
  ['density matrix', "state s[2, 2] complex\ns' = -1i * (H @ s - s @ H)\ninitial: s == [[1, 0], [0, 0]]"],
])('a %s turns about the x axis of the Bloch sphere', async (_, text) => {
  const result = await compileText(`const H = pauli_x / 2\ntime 0 to 1\nnodes 4\n${text}`).solve({ conic });
  const { shapes, bloch } = sceneryOf(result);
  expect(bloch).toBe(true);
  expect(shapes[0].frames.at(-1)![0]).toEqual(
    [0, -Math.sin(1), Math.cos(1)].map((value) => expect.closeTo(value, 4)),
  );
});

test.each([
  ['path([t, x])', true],
  ['path([x, h])', true],
  ['path([x, h / 20])', false],
  ['path([x, y])', false],
  ['path([x, h]), circle([0, 0], 1)', false],
  ['point([x, h])', false],
  ['path([t, x]), body([t, x], 0, "rocket"), link([0, 0], [t, x])', true],
  ['path([t, x]), body([t, x], 0, "rocket", 2)', false],
  ['path([t, x]), arrow([t, x], [1, 1])', false],
])('the axes of `show %s` have scales of their own: %s', async (figures, stretched) => {
  const text = `time 0 to 1\nstate x\nx' = 1\ninitial: x == 0\nlet h = 1000 * x\nlet y = h\nshow ${figures}`;
  expect(sceneryOf(await compileText(text).solve({ conic })).stretched).toBe(stretched);
});

test('in a stretched scene a vehicle keeps its shape on the screen, and a line its slope in the scene', () => {
  const style = { palette: PALETTES.dark, colour: 'red', shape: 'rocket', reach: 10, reachFrom: () => 1 };
  const stretch = new Vector3(2, 50, 1);
  const corners = (marks) => marks.flatMap(({ points = [] }) => points);
  const onScreen = corners(
    stretchedFigure(
      'body',
      [
        [3, 1],
        [25, 1],
      ],
      style,
      stretch,
    ),
  ).map((point) => point.multiply(stretch));
  const upright = corners(FIGURES.body([[6, 50], [Math.PI / 4]], style));
  expect(Math.max(...onScreen.map((point, i) => point.distanceTo(upright[i])))).toBeLessThan(1e-9);
  const [
    ,
    {
      runs: [ends],
    },
  ] = stretchedFigure(
    'plane',
    [
      [3, 1],
      [1, 2],
    ],
    style,
    stretch,
  );
  expect(ends.map(({ x, y }) => x + 2 * y)).toEqual([expect.closeTo(5, 9), expect.closeTo(5, 9)]);
});

test('a narrow chart gets fewer ticks', () => {
  const ticksAt = (width) => sized({ xaxis: { nticks: 7 } }, { width, height: 100 }).xaxis!.nticks;
  expect([600, 280, 100].map(ticksAt)).toEqual([7, 6, 5]);
});

test('exported arrays get distinct names that MATLAB accepts', () => {
  const series = { time: [0], values: { θ: [1], ω: [2], '-x[0]': [3], time: [4] } };
  const names = arraysOf({
    objective: 0,
    variables: {},
    nodes: series,
    trajectory: { time: [0], values: {} },
  }).map(({ name }) => name);
  expect(names).toEqual(['objective', 'time', 'theta', 'x', 'omega', 'x_2', 'x_0', 'time_2', 'dense_time']);
});
