import { figure } from '../model/wording';
import type { Result } from '../result/result';

/** A trajectory as a file for another tool. */
export interface ExportedTrajectory {
  /** Bytes for MCAP, and text for the rest. */
  content: string | Uint8Array;
  /** What the file holds, and how closely, in a sentence. */
  summary: string;
  /** How far the file's interpolation is from the trajectory, in metres or radians. A CSV file has none. */
  error?: number;
  /** What to know before using it. The first says so if the result is not verified. */
  warnings: string[];
}

/** Makes the file of a result. `rate` is in rows per second. */
export type Writer = (result: Result, rate?: number) => ExportedTrajectory | Promise<ExportedTrajectory>;

/** Errors are measured at points, between which they may be a little larger. */
const MARGIN = 1.2;

export function isVerified({ status }: Result): boolean {
  return status === 'optimal' || status === 'feasible';
}

export function statusWarnings(result: Result): string[] {
  if (isVerified(result)) return [];
  const status = String(result.status).replace(/\W/g, '');
  return [`NOT VERIFIED: the status is ${status}. This trajectory may break its dynamics and constraints.`];
}

/** A measured error as it is stated: with a margin, and rounded up to two digits. */
export function statedError(measured: number): number {
  if (!(measured > 0)) return 0;
  const digit = 10 ** (Math.floor(Math.log10(MARGIN * measured)) - 1);
  return Number((Math.ceil((MARGIN * measured) / digit) * digit).toPrecision(2));
}

/** `cause` follows "as". */
export function toleranceWarnings(
  measured: number,
  tolerance: number,
  unit: string,
  cause: string,
): string[] {
  if (statedError(measured) <= tolerance) return [];
  return [
    `The error, ${figure(statedError(measured))} ${unit}, is over the tolerance of ${figure(tolerance)} ${unit}, as ${cause}.`,
  ];
}

/** The largest measured error that is stated as no more than the tolerance. */
export function withinMargin(tolerance: number): number {
  return tolerance / (1.1 * MARGIN);
}
