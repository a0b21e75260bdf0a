import { dot } from '../math/dense';
import { withinMargin } from './exported';
import { hermite, valueOf, type Polynomial } from './polynomials';
import { distance, SHORTEST, type Motion, type Track } from './track';

/** The trajectory memory has 4,096 bytes, and a piece takes 132. */
export const MOST_PIECES = 31;
/** NumPy reads a file of one row as a vector, which the usual loaders do not expect. */
const FEWEST_PIECES = 2;
/** In radians. */
export const YAW_TOLERANCE = 0.01;
const PROBES = 48;
/** How many corners are tried as the place to split a piece. */
const MOST_CANDIDATES = 7;

/** s^3 (1 - s)^3, and that times 2 s - 1. With two derivatives they are 0 at both ends. */
const BUBBLES: Polynomial[] = [
  [0, 0, 0, 1, -3, 3, -1, 0],
  [0, 0, 0, -1, 5, -9, 7, -2],
];

export interface Piece {
  from: number;
  to: number;
  /** For x, y, z and yaw: of degree 7, in seconds from the piece's start. All are 32-bit floats. */
  polynomials: Polynomial[];
  /** In metres, and in radians. */
  error: number;
  yawError: number;
}

/**
 * Splits the worst piece until all are within the tolerance, or the memory is full. Each has the track's position,
 * velocity and acceleration at its ends, so they join as smoothly as the track itself runs.
 */
export function fitPieces(track: Track, tolerance: number): Piece[] {
  const excess = ({ error, yawError }: Piece): number =>
    Math.max(error / withinMargin(tolerance), yawError / withinMargin(YAW_TOLERANCE));
  const worstOf = (pieces: Piece[]): number => Math.max(...pieces.map(excess));
  const pieces = [fitPiece(track, 0, track.duration)];
  while (pieces.length < FEWEST_PIECES || (pieces.length < MOST_PIECES && worstOf(pieces) > 1)) {
    const long = pieces.filter(({ from, to }) => to - from >= SHORTEST);
    const worst = long.find((piece) => excess(piece) === worstOf(long));
    if (!worst || (pieces.length >= FEWEST_PIECES && excess(worst) <= 1)) break;
    const halves = splitsOf(track, worst)
      .map((time) => [fitPiece(track, worst.from, time), fitPiece(track, time, worst.to)])
      .reduce((best, pair) => (worstOf(pair) < worstOf(best) ? pair : best));
    pieces.splice(pieces.indexOf(worst), 1, ...halves);
  }
  return pieces;
}

function splitsOf({ corners }: Track, { from, to }: Piece): number[] {
  const inside = corners.filter((time) => time - from >= SHORTEST && to - time >= SHORTEST);
  const stride = Math.ceil(inside.length / MOST_CANDIDATES);
  return [...inside.filter((_, k) => k % stride === stride >> 1), (from + to) / 2];
}

/** The quintic that matches the ends, plus the two bubbles by least squares. */
function fitPiece(track: Track, from: number, to: number): Piece {
  const length = to - from;
  const times = track.probes(from, to, PROBES);
  const [first, last] = [track.at(from), track.at(to, 'before')].map(withFiniteAcceleration);
  const targets = times.map((time) => track.at(time)[0]);
  const along = (polynomial: Polynomial): Float64Array =>
    Float64Array.from(times, (time) => valueOf(polynomial, (time - from) / length));
  const [even, odd] = BUBBLES.map(along);
  const [ee, eo, oo] = [dot(even, even), dot(even, odd), dot(odd, odd)];
  const polynomials = hermite(first, last, length, 5).map((quintic, i) => {
    const rest = along(quintic).map((value, k) => targets[k][i] - value);
    const [e, o] = [dot(even, rest), dot(odd, rest)];
    const [a, b] = [oo * e - eo * o, ee * o - eo * e].map((weight) => weight / (ee * oo - eo * eo));
    return BUBBLES[0].map((_, n) =>
      Math.fround(((quintic[n] ?? 0) + a * BUBBLES[0][n] + b * BUBBLES[1][n]) / length ** n),
    );
  });

  let [error, yawError] = [0, 0];
  const wanted = [first[0], ...targets, last[0]];
  [from, ...times, to].forEach((time, k) => {
    const flown = polynomials.map((polynomial) => valueOf(polynomial, time - from));
    error = Math.max(error, distance(flown.slice(0, 3), wanted[k]));
    yawError = Math.max(yawError, Math.abs(flown[3] - wanted[k][3]));
  });
  return { from, to, polynomials, error, yawError };
}

function withFiniteAcceleration([position, velocity, acceleration]: Motion): Motion {
  return [position, velocity, acceleration.map((value) => (Number.isFinite(value) ? value : 0))];
}
