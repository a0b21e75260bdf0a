import planets from '../space/fixtures/planets.json';
import {
  applied,
  crossed,
  inner,
  plus,
  product,
  times,
  transposed,
  unit,
  type Matrix,
  type Vector,
} from './reference';
import { trial, type Trial } from './trial';

/** The position and the velocity after a coast, by the classical Runge-Kutta method. */
function coasted(r: Vector, v: Vector, duration: number, mu: number): Matrix {
  const rate = (x: Vector): Vector => [
    ...x.slice(3),
    ...times(-mu / Math.hypot(x[0], x[1], x[2]) ** 3, x.slice(0, 3)),
  ];
  const steps = 40;
  const h = duration / steps;
  let x = [...r, ...v];
  for (let step = 0; step < steps; step++) {
    const k = [rate(x)];
    for (const share of [0.5, 0.5, 1]) k.push(rate(plus(x, times(share * h, k.at(-1)!))));
    x = plus(x, times(h / 6, applied(transposed(k), [1, 2, 2, 1])));
  }
  return [x.slice(0, 3), x.slice(3)];
}

// prettier-ignore
const aboutZ = (a: number): Matrix => [[Math.cos(a), -Math.sin(a), 0], [Math.sin(a), Math.cos(a), 0], [0, 0, 1]];
// prettier-ignore
const aboutX = (a: number): Matrix => [[1, 0, 0], [0, Math.cos(a), -Math.sin(a)], [0, Math.sin(a), Math.cos(a)]];

/** With mu = 2. */
function stateOf([a, e, i, node, periapsis, anomaly]: Vector): Matrix {
  const p = a * (1 - e * e);
  const [cos, sin] = [Math.cos(anomaly), Math.sin(anomaly)];
  const turn = [aboutZ(node), aboutX(i), aboutZ(periapsis)].reduce(product);
  return [times(p / (1 + e * cos), [cos, sin, 0]), times(Math.sqrt(2 / p), [-sin, e + cos, 0])].map((own) =>
    applied(turn, own),
  );
}

function equinoctialOf([a, e, i, node, periapsis, anomaly]: Vector): Vector {
  const polar = (size: number, angle: number): Vector => [size * Math.cos(angle), size * Math.sin(angle)];
  return [
    a * (1 - e * e),
    ...polar(e, node + periapsis),
    ...polar(Math.tan(i / 2), node),
    node + periapsis + anomaly,
  ];
}

function directions(r: Vector, v: Vector): Matrix {
  return [r, crossed(crossed(r, v), r), crossed(r, v)].map(unit);
}

const MEAN = [2, 0.4, 1, 1, 2, 1.5];
const near = (a: Vector): Vector => plus(MEAN, times(0.2, a));
const NEAR = `[${MEAN}] + 0.2 * a`;
const STATE = `from_classical(${NEAR}, 2)[0], from_classical(${NEAR}, 2)[1]`;
const START = (a: Vector): Vector => plus([3, 0, 0], a);
const SPEED = (b: Vector): Vector => plus([0, 2, 0], b);
const [{ secondsPastJ2000: NOVEMBER, mars }] = planets.states;
const marsLater = (a: number): Matrix => coasted(mars.r, mars.v, 1e5 * a, planets.muSun);
const OBLIQUITY = (23.439291111111 * Math.PI) / 180;
const troposphere = (a: number): number => 288.15 - 0.0065 / (1 / (5000 + 4000 * a) + 1 / 6356766);
const pressure = (a: number): number =>
  101325 * (troposphere(a) / 288.15) ** ((9.80665 * 28.9644) / (8314.32 * 0.0065));
const AIR = 8314.32 / 28.9644;

// prettier-ignore
export const SPACE_TRIALS: Trial[] = [
  trial('date("2026-11-01", "TDB") / 1e9 * a', [[]], (a: number) => 0.8467632 * a),
  trial(`body_position("mars", ${NOVEMBER} + 1e5 * a) / 1e13`, [[]], (a: number) => times(1e-10, marsLater(a)[0])),
  trial(`body_velocity("mars", ${NOVEMBER} + 1e5 * a) / 1e8`, [[]], (a: number) => times(1e-5, marsLater(a)[1])),
  trial('body_mu("sun") / 1e20 * a', [[]], (a: number) => planets.muSun / 1e11 * a),
  trial('body_radius("moon") / 1e6 * a', [[]], (a: number) => 1.738 * a),
  trial('body_j2("earth") * a', [[]], (a: number) => 0.001082625 * a),
  trial('body_spin("earth") * a', [[]], (a: number) => 2 * Math.PI / 86164.1 * a),
  trial('kepler([3, 0, 0] + a, [0, 2, 0] + b, c / 4, 6 + d)', [[3], [3], [], []], (a: Vector, b: Vector, c: number, d: number) => coasted(START(a), SPEED(b), c / 4, 6 + d)),
  trial('lambert([3, 0, 0] + a, kepler([3, 0, 0] + a, [0, 2, 0] + b, 0.2 + c / 10, 6)[0], 0.2 + c / 10, 6)', [[3], [3], []], (a: Vector, b: Vector, c: number) => [SPEED(b), coasted(START(a), SPEED(b), 0.2 + c / 10, 6)[1]]),
  trial(`from_classical(${NEAR}, 2)`, [[6]], (a: Vector) => stateOf(near(a))),
  trial(`to_classical(${STATE}, 2)`, [[6]], near),
  trial(`to_equinoctial(${STATE}, 2)`, [[6]], (a: Vector) => equinoctialOf(near(a))),
  trial(`from_equinoctial(to_equinoctial(${STATE}, 2), 2)`, [[6]], (a: Vector) => stateOf(near(a))),
  trial('equinoctial_rates([4, 0, 0, 0, 0, a], b, 1)', [[], [3]], (L: number, [r, t, n]: Vector) => [16 * t, 2 * r * Math.sin(L) + 4 * t * Math.cos(L), 4 * t * Math.sin(L) - 2 * r * Math.cos(L), n * Math.cos(L), n * Math.sin(L), 1 / 8]),
  trial('to_equatorial(a)', [[3]], (a: Vector) => applied(aboutX(OBLIQUITY), a)),
  trial('to_ecliptic(a)', [[3]], (a: Vector) => applied(aboutX(-OBLIQUITY), a)),
  trial('rtn([3, 0, 0] + a, [0, 2, 0] + b)', [[3], [3]], (a: Vector, b: Vector) => directions(START(a), SPEED(b))),
  trial('j2_acceleration([3, 0, 0] + a, 5, 2, b)', [[3], []], (a: Vector, j2: number) => {
    const [r, z] = [unit(START(a)), unit(START(a))[2]];
    return times(-30 * j2 / inner(START(a), START(a)) ** 2, plus(times(1 - 5 * z * z, r), [0, 0, 2 * z]));
  }),
  trial('air_temperature(5000 + 4000 * a)', [[]], troposphere),
  trial('air_pressure(5000 + 4000 * a)', [[]], pressure),
  trial('air_density(5000 + 4000 * a)', [[]], (a: number) => pressure(a) / (AIR * troposphere(a))),
  trial('speed_of_sound(5000 + 4000 * a)', [[]], (a: number) => Math.sqrt(1.4 * AIR * troposphere(a))),
];
