import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { conic, solveText } from '../../../tests/support/solve';
import { Problem } from '../../engine/problem';
import { EXPORTS } from '../../formats/export/targets';
import { BASE, messageAt, modelOf, valuesAt } from '../tests/support';
import planets from './fixtures/planets.json';
import references from './fixtures/references.json';

/** The elements of an expression, as a function of the variable `p`, which keeps it from being folded to a constant. */
function functionOf(expression: string, size = 1) {
  const model = modelOf(`${BASE}variable p[${size}]\nlet answer = ${expression}`);
  return (...p) =>
    valuesAt(model, model.quantities.at(-1).elements, Object.fromEntries(p.map((x, i) => [`p[${i}]`, x])));
}

const flat = (expression) => functionOf(expression)(0);
const distance = (a, b) => Math.hypot(...a.map((x, i) => x - b[i]));
const expectNear = (found, truth, share) =>
  expect(distance(found, truth) / Math.hypot(...truth)).toBeLessThan(share);
const numbers = (least, most) =>
  fc.noBias(fc.integer({ min: 0, max: 1e9 })).map((n) => least + ((most - least) * n) / 1e9);

describe('the ephemeris', () => {
  test.each(references.bodies)(
    '%s from %s at %d is within its stated error of DE421',
    (body, centre, date, r, v) => {
      const isOuter = ['jupiter', 'saturn', 'uranus', 'neptune', 'pluto'].includes(body);
      expect(distance(flat(`body_position("${body}", ${date}, "${centre}")`), r)).toBeLessThan(
        isOuter ? 3000 : body === 'moon' ? 2000 : 1000,
      );
      expect(distance(flat(`body_velocity("${body}", ${date}, "${centre}")`), v)).toBeLessThan(0.01);
    },
  );

  test("the velocity is the position's rate, and the acceleration is nearly the Earth's pull, at knots too", () => {
    const moon = functionOf(
      `concat(body_position("Moon", p[0], "earth"), body_velocity("moon", p[0], "earth"))`,
    );
    const isSmooth = fc.property(fc.integer({ min: -18000, max: 36000 }), (day) => {
      const [before, now, after] = [-10, 0, 10].map((offset) => moon((day + 0.5) * 86400 + offset));
      const rates = after.map((x, i) => (x - before[i]) / 20);
      const r = now.slice(0, 3);
      expectNear(rates.slice(0, 3), now.slice(3), 1e-7);
      expectNear(
        rates.slice(3),
        r.map((x) => (-4.035e14 * x) / Math.hypot(...r) ** 3),
        0.02,
      );
    });
    fc.assert(isSmooth, { seed: 1, numRuns: 30 });
    expect(moon(3.2e9)).toEqual(Array(6).fill(NaN));
  });

  test("the manual's Earth to Mars, stated by its dates alone, takes 5.6128 km/s", async () => {
    const result = await solveText(/```ocp\n([^]*?)```/.exec(readFileSync('docs/space.md', 'utf8'))[1]);
    expect(result.status).toBe('optimal');
    expect(result.objective).toBeCloseTo(Math.sqrt(planets.lambert.c3) + planets.lambert.arrivalVinf, 5);
    expect(result.objective.toFixed(4)).toBe('5.6128');
  });
});

describe('a date out of range', () => {
  const MOTION = "state r[3]\ncontrol v[3]\nr' = v\n";
  const LATE = `${MOTION}time date("2099-01-01") to date("2102-03-04")\n`;

  test.each([
    `${BASE}let a = «body_position("mars", date("2102-03-04"))»`,
    `${BASE}param p = date("2102-03-04")\nlet a = «body_velocity("mars", p)»`,
    `${LATE}final: r == «body_position("mars", t)»`,
    `${LATE}require: final(r) == «body_position("mars", final(t))»`,
    `${MOTION}variable end guess date("2102-03-04")\ntime 0 to end\nalways: r <= «body_position("mars", t)»`,
  ])('is an error in %s', (text) =>
    expect(messageAt(text)).toMatch(/1950 to 2100, but this asks for 2102-03-04/),
  );

  test('is no error where the body is not asked for', () => {
    expect(modelOf(`${LATE}initial: r == body_position("earth", t)`).ephemerisUses).toHaveLength(1);
  });

  test('is a warning if only the bounds allow it', () => {
    const text = `${MOTION}variable end in [1, date("2102-03-04")]\ntime 0 to end\nfinal: r == «body_position("mars", t)»`;
    expect(messageAt(text, 'warning')).toContain('2102-03-04');
  });

  test('is an error when a parameter is set to it', async () => {
    const problem = new Problem(
      modelOf(`${MOTION}param p = 0\ntime p to p + 1\ninitial: r == body_position("mars", t)`),
    );
    await expect(problem.solve({ conic, params: { p: -2e9 } })).rejects.toMatchObject({
      message: expect.stringContaining('1936-08-'),
      span: { line: 6 },
    });
  });
});

describe('orbits', () => {
  test.each(references.lambert)(
    'lambert %# agrees with lamberthub',
    (r0, r1, duration, turns, route, velocities) => {
      expectNear(flat(`lambert([${r0}], [${r1}], ${duration}, 1, ${turns}, ${route})`), velocities, 1e-10);
      expectNear(
        functionOf(`lambert([${r0}], p[:3], p[3], 1, ${turns}, "${route}")`, 4)(...r1, duration),
        velocities,
        1e-10,
      );
    },
  );

  test('lambert gives a Hohmann transfer, whose ends are on one line', () => {
    const [duration, fast, slow] = [Math.PI * 2 ** 1.5, Math.sqrt(1.5), Math.sqrt(1.5) / 3];
    expectNear(flat(`lambert([1, 0], [-3, 0], ${duration}, 1)`), [0, fast, 0, -slow], 1e-12);
    expectNear(
      flat(`lambert([0.6, 0, 0.8], [-1.8, 0, -2.4], ${duration}, 1)`),
      [0, fast, 0, 0, -slow, 0],
      1e-12,
    );
  });

  test('a coast from what lambert gives arrives', () => {
    const velocities = 'lambert(p[:3], p[3:6], p[6], 1)';
    const miss = functionOf(`kepler(p[:3], ${velocities}[0], p[6], 1) - [p[3:6], ${velocities}[1]]`, 7);
    const arrives = fc.property(
      fc.array(numbers(-2, 2), { minLength: 6, maxLength: 6 }),
      numbers(-1, 4),
      (ends, power) => {
        expect(Math.hypot(...miss(...ends, Math.exp(power)))).toBeLessThan(1e-7);
      },
    );
    fc.assert(arrives, { seed: 1, numRuns: 200 });
  });

  test.each(references.orbits)(
    'kepler and the elements %# agree with SPICE',
    (r, v, duration, later, elements) => {
      expectNear(flat(`kepler([${r}], [${v}], ${duration}, 1)`), later, 1e-9);
      expectNear(functionOf(`kepler(p[:3], p[3:6], p[6], 1)`, 7)(...r, ...v, duration), later, 1e-9);
      expectNear(flat(`to_classical([${r}], [${v}], 1)`), elements, 1e-11);
      expectNear(flat(`from_classical([${elements}], 1)`), [...r, ...v], 1e-10);
    },
  );

  test('a parabola follows Barker, and a circle in the equator has only an anomaly', () => {
    expectNear(flat('kepler([1, 0], [0, sqrt(2)], 4 * sqrt(2) / 3, 1)[0]'), [0, 2], 1e-13);
    expectNear(
      functionOf('to_classical(p[:3], p[3:], 2)', 6)(0, 2, 0, -1, 0, 0),
      [2, 0, 0, 0, 0, Math.PI / 2],
      1e-14,
    );
  });

  test.each([
    ['kepler(p[:3], p[3:6], p[6], 1)[0]', [1, 0.2, 0.1, 0.1, 1.1, 0.3, 30]],
    ['kepler(p[:3], p[3:6], p[6], 1)[1]', [1, 0.2, 0.1, 0.1, 2, 0.3, -30]],
    ['lambert(p[:3], p[3:6], p[6], 1, 1)[0]', [1, 0.2, 0.1, -1, -1, 0.3, 30]],
    ['lambert(p[:3], p[3:6], p[6], 1)[1]', [1, 0.2, 0.1, -1, -1, 0.3, 0.5]],
  ])('%s has the slopes of its values', (expression, point) => {
    const both = functionOf(`concat(${expression}, reshape(sensitivity(${expression}, p), -1))`, 7);
    point.forEach((x, j) => {
      const [above, below] = [1e-6, -1e-6].map((step) => both(...point.with(j, x + step)));
      expectNear(
        [0, 1, 2].map((i) => both(...point)[3 + 7 * i + j]),
        [0, 1, 2].map((i) => (above[i] - below[i]) / 2e-6),
        1e-6,
      );
    });
  });

  test("the elements' rates are what an acceleration does to the position and the velocity", () => {
    const [r, v, push] = ['[1, 0.3, -0.2]', '[0.1, 0.9, 0.6]', '[0.3, -0.2, 0.5]'];
    const after = (step) =>
      `to_equinoctial(${r} + ${step} * ${v}, ${v} + ${step} * (${push} - ${r} / norm(${r})^3), 1)`;
    expectNear(
      flat(`equinoctial_rates(${after(0)}, rtn(${r}, ${v}) @ ${push}, 1)`),
      flat(`(${after(1e-5)} - ${after(-1e-5)}) / 2e-5`),
      1e-8,
    );
  });
});

describe('the standard atmosphere', () => {
  const air = functionOf('concat(air_density(p), air_pressure(p), air_temperature(p), speed_of_sound(p))');

  test.each(references.air)('agrees with ambiance at %d m', (height, ...truth) => {
    air(height).forEach((value, i) => expectNear([value], [truth[i]], 2e-5));
  });

  test.each([
    [170e3, 7.815e-10],
    [220e3, 1.367e-10],
    [550e3, 2.384e-13],
  ])("has the standard's density at %d m, between the heights that are stored", (height, density) => {
    expectNear([air(height)[0]], [density], 3e-3);
  });

  test('thins without a step, at every height', () => {
    const thins = fc.property(fc.integer({ min: -5, max: 2000 }), (km) => {
      const ratio = air(1000 * km + 1)[0] / air(1000 * km - 1)[0];
      expect(ratio < 1 && ratio > 0.999).toBe(true);
    });
    fc.assert(thins, { seed: 1, examples: [[86], [91], [1000]] });
  });
});

test('results have units', () => {
  const { quantities } = modelOf(`time 0 to 1 s\nstate e[6]
    e' = equinoctial_rates(e, j2_acceleration(body_position("moon", t, "earth"), body_mu("earth"), body_radius("earth"), 1e-3), body_mu("earth"))
    let size = e[0], speed = from_equinoctial(e, body_mu("earth"))[1], thickness = air_density(size)`);
  expect(quantities.slice(1).map(({ unit }) => unit.name)).toEqual(['m', 'm/s', 'kg/m^3']);
});

test.each([
  ['body_position(«"marz"», 0)', 'did you mean `mars`'],
  ['body_position(«mars», 0)', 'such as "mars"'],
  ['body_position("mars", «3 km»)', 'units do not match'],
  ['«body_j2("venus")»', 'only for earth, moon, mars'],
  ['«lambert([1, 0], [0, 1], -1, 1)»', '`duration` must be above 0'],
  ['«lambert([1, 0], [0, 1], 1, 1, 2)»', 'a duration of at least'],
  ['«lambert([1, 0], [0, 1, 0], 1, 1)»', 'one length'],
  ['lambert([1, 0] au, [0, 1] au, 90 day, «1.3e20»)', 'm^3/s^2'],
  ['«from_classical([1, 2, 0, 0, 0, 0], 1)»', 'a hyperbola has a < 0'],
  ['«to_classical([1, 0, 0], [2, 0, 0], 1)»', 'to have a plane'],
])('%s is refused', (expression, why) => expect(messageAt(`${BASE}let a = ${expression}`)).toContain(why));

test.each([
  ['body_position("mars", t)[0]', 'at a date that is not constant'],
  ['kepler([1, 0], [0, 1], t, 1)[0, 0]', '`kepler` of values that are not constant'],
])('a script cannot express %s, and says so', (expression, why) => {
  const { text, diagnostics } = EXPORTS.casadi.write(modelOf(`${BASE}always: x <= ${expression}`));
  expect([text, diagnostics[0].message]).toEqual([undefined, expect.stringContaining(why)]);
});
