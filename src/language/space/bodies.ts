import type { Call, Definition } from '../builtins/builtin';
import { LanguageError } from '../errors';
import { generate, scalar, type Tensor } from '../tensor';
import { evaluateSeries, type Series } from './ephemeris';

interface Body {
  /** In m^3/s^2, from DE421. From Mars outwards it includes the moons'. */
  mu: number;
  /** Equatorial, in metres: DE421's for the Sun, the Earth and the Moon, and else the IAU's. */
  radius?: number;
  j2?: number;
  /** In radians a second, against the stars. */
  spin?: number;
  /** Its position from the Sun, as multiples of series. */
  series: Partial<Record<Series, number>>;
}

/** The Moon's share of the mass of the Earth and the Moon. */
const MOON_SHARE = 1 / (1 + 81.3005690699153);

// prettier-ignore
const BODIES: Record<string, Body> = {
  sun: { mu: 1.327124400409446e20, radius: 696000e3, series: {} },
  mercury: { mu: 2.203209e13, radius: 2440.53e3, series: { mercury: 1 } },
  venus: { mu: 3.24858592e14, radius: 6051.8e3, series: { venus: 1 } },
  earth: { mu: 3.986004362333e14, radius: 6378.1363e3, j2: 1.082625305e-3, spin: 7.292115e-5, series: { emb: 1, moon: -MOON_SHARE } },
  moon: { mu: 4.902800076228e12, radius: 1738e3, j2: 2.032732576e-4, spin: 2.6616995e-6, series: { emb: 1, moon: 1 - MOON_SHARE } },
  emb: { mu: 4.035032363096e14, series: { emb: 1 } },
  mars: { mu: 4.2828375214e13, radius: 3396.19e3, j2: 1.9566e-3, spin: 7.0882181e-5, series: { mars: 1 } },
  jupiter: { mu: 1.267127648e17, radius: 71492e3, series: { jupiter: 1 } },
  saturn: { mu: 3.79405852e16, radius: 60268e3, series: { saturn: 1 } },
  uranus: { mu: 5.7945486e15, radius: 25559e3, series: { uranus: 1 } },
  neptune: { mu: 6.836535e15, radius: 24764e3, series: { neptune: 1 } },
  pluto: { mu: 9.77e11, radius: 1188.3e3, series: { pluto: 1 } },
};
const NAMES = Object.keys(BODIES);

function motion(what: 'position' | 'velocity'): (names: string[], args: Tensor[], call: Call) => Tensor {
  return ([body, centre = 'sun'], [dates], call) => {
    const { graph } = call;
    const [own, origin] = [BODIES[body].series, BODIES[centre].series];
    const terms = (Object.keys({ ...own, ...origin }) as Series[])
      .map((series) => ({ series, weight: (own[series] ?? 0) - (origin[series] ?? 0) }))
      .filter(({ weight }) => weight !== 0);
    const weights = terms.map(({ weight }) => graph.constant(weight));
    const rows = dates.elements.map((date) => {
      const parts = terms.map(({ series }) => evaluateSeries(graph, series, date, what));
      const row = [0, 1, 2].map((axis) =>
        graph.dot(
          weights,
          parts.map((part) => part[axis]),
        ),
      );
      if (terms.length > 0) call.noteEphemerisDate(date, row);
      if (terms.length > 0 && what === 'position') call.noteBodyPosition(centre, row);
      return row;
    });
    return generate([...dates.shape, 3], (i) => rows[Math.floor(i / 3)][i % 3]);
  };
}

function constant(key: Exclude<keyof Body, 'series'>, doc: string): Definition {
  return {
    signature: `body_${key}(body)`,
    doc,
    names: { body: NAMES },
    lowerNamed([body], _, { graph }): Tensor {
      const value = BODIES[body][key];
      if (value !== undefined) return scalar(graph.constant(value));
      const known = NAMES.filter((name) => key in BODIES[name]).join(', ');
      throw new LanguageError(
        `body_${key} has no value for "${body}", only for ${known}; write the number instead`,
      );
    },
  };
}

export const BODY_FUNCTIONS: Definition[] = [
  {
    signature: 'body_position(body, t, centre?)',
    doc: 'Where a planet, "moon", "sun" or "emb" (the Earth-Moon barycentre) is at a date from 1950 to 2100: from the Sun or the centre, in the J2000 ecliptic.',
    names: { body: NAMES, centre: NAMES },
    lowerNamed: motion('position'),
  },
  {
    signature: 'body_velocity(body, t, centre?)',
    doc: 'The rate of body_position.',
    names: { body: NAMES, centre: NAMES },
    lowerNamed: motion('velocity'),
  },
  constant('mu', "A body's gravitational parameter, GM."),
  constant('radius', "A body's equatorial radius."),
  constant('j2', 'The oblateness J2 of "earth", "moon" or "mars".'),
  constant('spin', 'The rate at which "earth", "moon" or "mars" turns against the stars.'),
];
