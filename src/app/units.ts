import { factorOf, type Measured, type Unit } from '../model/units';
import type { Snapshot, Value } from '../result/result';
import { measuredIn, scaledValue } from '../result/units';

/** How values are shown: in the unit that the text writes them in. */
export interface Display {
  /** Nothing for a plain number. */
  unit?: Unit;
  /** One of that unit, in the unit of results. */
  size: number;
  /** What follows a number, such as ` km` or `°`. */
  suffix: string;
  /** What follows a rate of change, such as `/(km/h)`. */
  per: string;
}

export function displayOf(measured: Measured): Display {
  const unit = measured.shown ?? measured.unit;
  if (!unit) return { size: 1, suffix: '', per: '' };
  const symbol = unit.name === 'deg' ? '°' : unit.name;
  return {
    unit,
    size: unit.factor / factorOf(measured),
    suffix: symbol === '°' ? symbol : ` ${symbol}`,
    per: /[*/]/.test(symbol) ? `/(${symbol})` : `/${symbol}`,
  };
}

export function displayIn(snapshot: Pick<Snapshot, 'units'>, name: string): Display {
  return displayOf(measuredIn(snapshot, name));
}

export function displayed(value: Value, { size }: Display): Value {
  return scaledValue(value, 1 / size);
}

/** A name with its unit, for an axis or a heading. */
export function labelled(name: string, unit: Unit | undefined): string {
  return unit ? `${name} (${unit.name === 'deg' ? '°' : unit.name})` : name;
}
