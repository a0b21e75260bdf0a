import { figure } from './wording';

export interface Unit {
  /** As the language spells it, such as `km/h`. */
  name: string;
  /** One of it, in SI and radians. */
  factor: number;
  /** By a `unit` clause. */
  declared?: true;
}

/** Of something that results report. It has neither if it is a plain number, or if its elements' dimensions differ. */
export interface Measured {
  /** What its values are given in: the declared unit, else SI. */
  unit?: Unit;
  /** What the text writes it in, and so what to draw it in, where that is another unit. */
  shown?: Unit;
  /** Its value in SI is seconds past J2000 in TDB, which people read as a date. */
  date?: true;
}

/** What takes a value in its unit to SI. */
export function factorOf(measured: Measured | undefined): number {
  return measured?.unit?.factor ?? 1;
}

/** Without the last-digit noise of a conversion, so that 54 km/h comes back as 54. */
export function tidied(value: number): number {
  return Number(value.toPrecision(15));
}

/** A value in SI, for a message. */
export function withUnit(inSI: number, { unit }: Measured = {}, digits?: number): string {
  return unit ? `${figure(inSI / unit.factor, digits)} ${unit.name}` : figure(inSI, digits);
}
