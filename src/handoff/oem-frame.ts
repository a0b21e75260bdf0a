import { InputError } from '../model/diagnostic';
import type { Signal } from '../model/exports';
import type { Model } from '../model/model';
import type { Expr } from '../symbolic/expr';
import { adviceOn, type Statement } from './signals';

/** The frames whose axes are the ecliptic's, turned about x. */
const EQUATORIAL = ['ICRF', 'EME2000', 'GCRF'];
/** The ephemeris has these with their moons. */
const SYSTEMS = ['jupiter', 'saturn', 'uranus', 'neptune', 'pluto'];

export interface Frame {
  /** As the file names them. */
  center: string;
  name: string;
  /** Whether the position is in the J2000 ecliptic, and must be turned. */
  isEcliptic: boolean;
}

/** The centre of the `body_position` that the constraints set the position equal to, if there is just one. */
export function ephemerisCentre(
  { constraints, samples, bodyPositions = [] }: Model,
  { elements }: Signal,
): string | undefined {
  const sampled = new Map(samples.map(({ symbol, expr }) => [symbol, expr]));
  const rows = constraints.flatMap(({ rows }) => rows).filter(({ relation }) => relation === '==');
  const sides = rows.map(({ left, right }) => [left, right].flatMap((side) => [side, sampled.get(side)]));
  const areEqual = (a: Expr, b: Expr): boolean => sides.some((both) => both.includes(a) && both.includes(b));
  const centres = new Set(
    bodyPositions.flatMap(({ centre, position }) =>
      position.every((e, i) => i < elements.length && areEqual(elements[i], e)) ? centre : [],
    ),
  );
  return centres.size === 1 ? [...centres][0] : undefined;
}

/** As the text gives it, or else that of the ephemeris, where the position is tied to that by `centre`. */
export function frameOf(statement: Statement, position: Signal, centre?: string): Frame {
  const { center, frame } = statement.options;
  const place = statement.span ?? position.span;
  if (centre) {
    const own =
      centre === 'emb'
        ? 'EARTH-MOON BARYCENTER'
        : centre.toUpperCase() + (SYSTEMS.includes(centre) ? ' BARYCENTER' : '');
    const name = frame === 'ecliptic' ? 'EME2000' : (frame ?? 'ICRF');
    const isSameCentre = !center || [own, centre.toUpperCase()].includes(center.toUpperCase());
    if (isSameCentre && EQUATORIAL.includes(name))
      return { center: center?.toUpperCase() ?? own, name, isEcliptic: true };
    throw new InputError(
      `${position.label} is set to a \`body_position\`, so it is from ${own}, in the ecliptic. Remove \`${isSameCentre ? 'frame' : 'center'}\`, or export an expression that converts it.`,
      place,
    );
  }
  if (center && frame)
    return {
      center: center.toUpperCase(),
      name: frame === 'ecliptic' ? 'EME2000' : frame,
      isEcliptic: frame === 'ecliptic',
    };
  const unknown = center ? 'frame of' : frame ? 'centre of' : 'centre and the frame of';
  const options = [...(center ? [] : ['center = "EARTH"']), ...(frame ? [] : ['frame = "EME2000"'])];
  throw new InputError(
    `The ${unknown} ${position.label} ${options.length > 1 ? 'are' : 'is'} unknown. ${adviceOn(statement, position, options.join(', '))}`,
    place,
  );
}
