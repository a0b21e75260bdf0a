import type { Expr } from '../../symbolic/expr';
import { NUMBERS } from '../builtins/arithmetic';
import type { Call, Definition } from '../builtins/builtin';
import { slopesIn } from '../builtins/spline-slopes';
import { mapElements, type Tensor } from '../tensor';

// The U.S. Standard Atmosphere, 1976 (NOAA, NASA and the U.S. Air Force).

const EARTH_RADIUS = 6356766;
const GRAVITY = 9.80665;
/** Of air, in J/(kg K). */
const GAS_CONSTANT = 8314.32 / 28.9644;
const HEAT_CAPACITY_RATIO = 1.4;
const SEA_LEVEL = { temperature: 288.15, pressure: 101325 };

/** Up to 86 km: each layer's base, in km of geopotential height, and its gradient in K/km. */
// prettier-ignore
const LAYERS = [[0, -6.5], [11, 0], [20, 1], [32, 2.8], [47, 0], [51, -2.8], [71, -2]];
const TOP_OF_LAYERS = 86e3;

/** Above that, from the standard's tables: the geometric height in km, K, Pa and kg/m^3. */
// prettier-ignore
const UPPER = [
  [91, 186.87, 1.5381e-1, 2.860e-6], [95, 188.42, 7.5966e-2, 1.393e-6], [100, 195.08, 3.2011e-2, 5.604e-7],
  [105, 208.84, 1.4477e-2, 2.325e-7], [110, 240.00, 7.1042e-3, 9.708e-8], [115, 300.00, 4.0096e-3, 4.289e-8],
  [120, 360.00, 2.5382e-3, 2.222e-8], [130, 469.27, 1.2505e-3, 8.152e-9], [140, 559.63, 7.2028e-4, 3.831e-9],
  [150, 634.39, 4.5422e-4, 2.076e-9], [160, 696.29, 3.0395e-4, 1.233e-9], [180, 790.07, 1.5271e-4, 5.194e-10],
  [200, 854.56, 8.4736e-5, 2.541e-10], [250, 941.33, 2.4767e-5, 6.073e-11], [300, 976.01, 8.7704e-6, 1.916e-11],
  [350, 990.06, 3.4498e-6, 7.014e-12], [400, 995.83, 1.4518e-6, 2.803e-12], [450, 998.22, 6.4468e-7, 1.184e-12],
  [500, 999.24, 3.0236e-7, 5.215e-13], [600, 999.85, 8.2130e-8, 1.137e-13], [700, 999.97, 3.1908e-8, 3.070e-14],
  [800, 999.99, 1.7036e-8, 1.136e-14], [900, 1000.0, 1.0873e-8, 5.759e-15], [1000, 1000.0, 7.5138e-9, 3.561e-15],
];

/** At a height d above a piece's base, a logarithm is c0 + c1 d + c2 d² + c3 d³ + power log(1 + warming d). */
type Piece = [c0: number, c1: number, c2: number, c3: number, power: number, warming: number];
type Property = 'temperature' | 'pressure' | 'density';

const geopotential = (height: number): number => (EARTH_RADIUS * height) / (EARTH_RADIUS + height);
const UPPER_BASES = [TOP_OF_LAYERS, ...UPPER.map(([km]) => 1000 * km)].map(geopotential);
/** The last piece has no top. */
const BASES = [...LAYERS.map(([km]) => 1000 * km), ...UPPER_BASES, Infinity];

function piecesOf(property: Property): Piece[] {
  let temperature = SEA_LEVEL.temperature;
  let logarithm = Math.log(
    { ...SEA_LEVEL, density: SEA_LEVEL.pressure / (GAS_CONSTANT * temperature) }[property],
  );
  const lower = LAYERS.map(([, perKm], i): Piece => {
    const [gradient, thickness] = [perKm / 1000, BASES[i + 1] - BASES[i]];
    // Hydrostatic balance makes the pressure a power of the temperature, or exponential where that is constant.
    const exponent = -GRAVITY / (GAS_CONSTANT * gradient);
    const power =
      gradient === 0 ? 0 : { temperature: 1, pressure: exponent, density: exponent - 1 }[property];
    const slope = gradient === 0 && property !== 'temperature' ? -GRAVITY / (GAS_CONSTANT * temperature) : 0;
    const piece: Piece = [logarithm, slope, 0, 0, power, gradient / temperature];
    logarithm += slope * thickness + power * Math.log1p((gradient * thickness) / temperature);
    temperature += gradient * thickness;
    return piece;
  });

  const column = { temperature: 1, pressure: 2, density: 3 }[property];
  const values = [logarithm, ...UPPER.map((row) => Math.log(row[column]))];
  const widths = UPPER_BASES.slice(1).map((base, i) => base - UPPER_BASES[i]);
  const slopes = slopesIn(NUMBERS, property === 'temperature' ? 'pchip' : 'cubic', widths, values);
  const upper = widths.map((width, i): Piece => {
    const [start, end, chord] = [slopes[i], slopes[i + 1], (values[i + 1] - values[i]) / width];
    return [
      values[i],
      start,
      (3 * chord - 2 * start - end) / width,
      (start + end - 2 * chord) / width ** 2,
      0,
      0,
    ];
  });
  return [...lower, ...upper, [values.at(-1)!, slopes.at(-1)!, 0, 0, 0, 0]];
}

function logarithmOf(property: Property, height: Expr, call: Call): Expr {
  const { graph } = call;
  const radius = graph.constant(EARTH_RADIUS);
  const level = graph.div(graph.mul(radius, height), graph.add(radius, height));
  const bases = call.table(BASES);
  const index = graph.lookup('locate', bases, level);
  const above = graph.sub(level, graph.lookup('entry', bases, index));
  const pieces = piecesOf(property);
  const [c0, c1, c2, c3, power, warming] = pieces[0].map((_, k) =>
    graph.lookup('entry', call.table(pieces.map((piece) => piece[k])), index),
  );
  const cubic = [c0, c1, c2].reduceRight((sum, c) => graph.add(c, graph.mul(above, sum)), c3);
  return graph.add(
    cubic,
    graph.mul(power, graph.unary('log', graph.add(graph.one, graph.mul(warming, above)))),
  );
}

function profile(property: Property): (args: Tensor[], call: Call) => Tensor {
  return ([heights], call) =>
    mapElements(heights, (height) => call.graph.unary('exp', logarithmOf(property, height, call)));
}

function speedOfSound([heights]: Tensor[], call: Call): Tensor {
  const { graph } = call;
  return mapElements(heights, (height) => {
    const [pressure, density] = (['pressure', 'density'] as const).map((own) =>
      graph.unary('exp', logarithmOf(own, height, call)),
    );
    return graph.sqrt(graph.mul(graph.constant(HEAT_CAPACITY_RATIO), graph.div(pressure, density)));
  });
}

export const ATMOSPHERE: Definition[] = [
  {
    signature: 'air_density(height)',
    doc: 'The density of the 1976 U.S. Standard Atmosphere, at a geometric height above sea level of up to 1,000 km.',
    lower: profile('density'),
  },
  {
    signature: 'air_pressure(height)',
    doc: 'The pressure of the standard atmosphere.',
    lower: profile('pressure'),
  },
  {
    signature: 'air_temperature(height)',
    doc: 'The temperature of the standard atmosphere.',
    lower: profile('temperature'),
  },
  {
    signature: 'speed_of_sound(height)',
    doc: 'The speed of sound in the standard atmosphere.',
    lower: speedOfSound,
  },
];
