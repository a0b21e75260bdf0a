import type { Expr } from '../symbolic/expr';
import type { Span } from './diagnostic';
import type { TimeScale } from './time-scales';
import type { Measured } from './units';

export type ExportKind = 'oem' | 'joint_trajectory' | 'crazyflie';

/** As the OEM standard names them, but for `ecliptic`: the J2000 ecliptic, which is turned to `EME2000`. */
export const OEM_FRAMES = [
  ...['ecliptic', 'EME2000', 'ICRF', 'GCRF', 'TEME', 'TOD', 'MCI'],
  ...['ITRF2000', 'ITRF2014', 'ITRF2020', 'MOON_ME', 'MOON_PA'],
];

/** What an export follows along the trajectory. Its elements are as a `Quantity`'s. */
export interface Signal {
  /** As written. */
  label: string;
  elements: Expr[];
  /** By element. */
  parts: Measured[];
  span: Span;
}

export interface ExportOptions {
  center?: string;
  frame?: string;
  name?: string;
  id?: string;
  time_system?: TimeScale;
  names?: string[];
  /** In metres or radians. */
  tolerance?: number;
  /** For a problem with no units: the metres in its unit of length, and the seconds in its unit of time. */
  length_unit?: number;
  time_unit?: number;
}

/** An `export` statement. What it leaves out is inferred when the file is made. */
export interface ExportStatement {
  kind: ExportKind;
  signals: Signal[];
  options: ExportOptions;
  span: Span;
}

export function signalsOf({ exports = [] }: { exports?: ExportStatement[] }): Signal[] {
  return exports.flatMap(({ signals }) => signals);
}
