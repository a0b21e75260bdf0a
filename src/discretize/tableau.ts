/** A Runge-Kutta method whose stages are explicit, or implicit in themselves alone. */
export interface Tableau {
  name: 'rk4' | 'dopri5' | 'sdirk4';
  /** Row i holds the weights of the stages before i. */
  a: number[][];
  /** The weight of each stage in itself; 0 for an explicit method. */
  diagonal: number;
  b: number[];
  c: number[];
  /** `b` less the embedded method's weights; absent if there is none. */
  error?: number[];
  /** Whether the last stage is at the step's end, and so is the next step's first. */
  firstSameAsLast?: boolean;
  /** The local error estimate shrinks as the step to this power. */
  errorOrder: number;
  /** For each stage, the coefficients of θ, θ², ... in its weight at the fraction θ of a step. */
  dense: number[][];
}

export const RK4: Tableau = {
  name: 'rk4',
  a: [[], [1 / 2], [0, 1 / 2], [0, 0, 1]],
  diagonal: 0,
  b: [1 / 6, 1 / 3, 1 / 3, 1 / 6],
  c: [0, 1 / 2, 1 / 2, 1],
  errorOrder: 5,
  dense: [
    [1, -3 / 2, 2 / 3],
    [0, 1, -2 / 3],
    [0, 1, -2 / 3],
    [0, -1 / 2, 2 / 3],
  ],
};

/** Dormand and Prince's 5(4) pair, with Shampine's interpolant. */
export const DOPRI5: Tableau = {
  name: 'dopri5',
  a: [
    [],
    [1 / 5],
    [3 / 40, 9 / 40],
    [44 / 45, -56 / 15, 32 / 9],
    [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
    [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
    [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
  ],
  diagonal: 0,
  b: [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84, 0],
  c: [0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1],
  error: [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40],
  firstSameAsLast: true,
  errorOrder: 5,
  dense: [
    [1, -8048581381 / 2820520608, 8663915743 / 2820520608, -12715105075 / 11282082432],
    [],
    [0, 131558114200 / 32700410799, -68118460800 / 10900136933, 87487479700 / 32700410799],
    [0, -1754552775 / 470086768, 14199869525 / 1410260304, -10690763975 / 1880347072],
    [0, 127303824393 / 49829197408, -318862633887 / 49829197408, 701980252875 / 199316789632],
    [0, -282668133 / 205662961, 2019193451 / 616988883, -1453857185 / 822651844],
    [0, 40617522 / 29380423, -110615467 / 29380423, 69997945 / 29380423],
  ],
};

/** Hairer and Wanner's L-stable 4(3) method. */
export const SDIRK4: Tableau = {
  name: 'sdirk4',
  a: [
    [],
    [1 / 2],
    [17 / 50, -1 / 25],
    [371 / 1360, -137 / 2720, 15 / 544],
    [25 / 24, -49 / 48, 125 / 16, -85 / 12],
  ],
  diagonal: 1 / 4,
  b: [25 / 24, -49 / 48, 125 / 16, -85 / 12, 1 / 4],
  c: [1 / 4, 3 / 4, 11 / 20, 1 / 2, 1],
  error: [-3 / 16, -27 / 32, 25 / 32, 0, 1 / 4],
  errorOrder: 4,
  dense: [
    [11 / 3, -463 / 72, 217 / 36, -20 / 9],
    [11 / 2, -385 / 16, 661 / 24, -10],
    [-125 / 18, 20125 / 432, -8875 / 216, 250 / 27],
    [0, -85 / 4, 85 / 6],
    [-11 / 9, 557 / 108, -359 / 54, 80 / 27],
  ],
};

export function denseWeight(tableau: Tableau, stage: number, theta: number): number {
  const coefficients = tableau.dense[stage];
  let weight = 0;
  for (let k = coefficients.length - 1; k >= 0; k--) weight = (weight + coefficients[k]) * theta;
  return weight;
}
