import { generate, scalar, vector } from '../tensor';
import { METRIC } from '../units/catalog';
import { ANY, dimensionOf, NONE, product, quotient, raised, TIME, type Dimension } from '../units/dimension';
import type { Checks, Dimensions, Rule } from '../units/rules';

const [LENGTH, MASS, KELVIN, PRESSURE] = ['m', 'g', 'K', 'Pa'].map((name) =>
  dimensionOf(METRIC[name].powers),
);
const SPEED = quotient(LENGTH, TIME);
const ACCELERATION = quotient(SPEED, TIME);
const MU = product(ACCELERATION, raised(LENGTH, 2));

const ELEMENTS = vector<Dimension>([LENGTH, NONE, NONE, NONE, NONE, NONE]);
const STATE = generate([2, 3], (i) => (i < 3 ? LENGTH : SPEED));

const everyElement = (wanted: Dimension | Dimensions): Dimensions =>
  wanted && 'shape' in wanted ? wanted : scalar(wanted);

/** The names of bodies are not among the arguments. */
const rule =
  (takes: (Dimension | Dimensions)[], gives: Dimension | Dimensions): Rule =>
  (args, checks) => {
    args.forEach((arg, i) => checks.expect(arg, everyElement(takes[i])));
    return everyElement(gives);
  };

const atDate =
  (gives: Dimension): Rule =>
  ([date], checks) => {
    checks.time(date);
    return scalar(gives);
  };

const shared = ({ elements }: Dimensions, checks: Checks): Dimensions =>
  scalar(elements.reduce(checks.same, ANY));

export const SPACE_RULES: Record<string, Rule> = {
  date: rule([], TIME),
  body_position: atDate(LENGTH),
  body_velocity: atDate(SPEED),
  body_mu: rule([], MU),
  body_radius: rule([], LENGTH),
  body_j2: rule([], NONE),
  body_spin: rule([], raised(TIME, -1)),
  lambert: rule([LENGTH, LENGTH, TIME, MU, NONE], SPEED),
  kepler: rule([LENGTH, SPEED, TIME, MU], { shape: [2, 1], elements: [LENGTH, SPEED] }),
  to_classical: rule([LENGTH, SPEED, MU], ELEMENTS),
  to_equinoctial: rule([LENGTH, SPEED, MU], ELEMENTS),
  from_classical: rule([ELEMENTS, MU], STATE),
  from_equinoctial: rule([ELEMENTS, MU], STATE),
  equinoctial_rates: rule(
    [ELEMENTS, ACCELERATION, MU],
    vector(ELEMENTS.elements.map((d) => quotient(d, TIME))),
  ),
  to_equatorial: ([v], checks) => shared(v, checks),
  to_ecliptic: ([v], checks) => shared(v, checks),
  rtn: (args, checks) => {
    for (const arg of args) shared(arg, checks);
    return scalar(NONE);
  },
  j2_acceleration: rule([LENGTH, MU, LENGTH, NONE], ACCELERATION),
  air_density: rule([LENGTH], quotient(MASS, raised(LENGTH, 3))),
  air_pressure: rule([LENGTH], PRESSURE),
  air_temperature: rule([LENGTH], KELVIN),
  speed_of_sound: rule([LENGTH], SPEED),
};
