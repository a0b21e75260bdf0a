import { trial, type Trial } from './trial';

// prettier-ignore
export const SPACE_TRIALS: Trial[] = [
  trial('date("2026-11-01", "TDB") / 1e9 * a', [[]], (a: number) => 0.8467632 * a),
];
