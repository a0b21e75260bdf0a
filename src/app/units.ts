import { describeDate } from '../model/dates';
import { DAY } from '../model/time-scales';
import { factorOf, type Measured, type Unit } from '../model/units';
import type { Snapshot, Value } from '../result/result';
import { measuredIn, scaledValue } from '../result/units';
import { listText, valueText } from './format';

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
  /** Its numbers are days past J2000, and are written as dates. */
  isDate?: boolean;
}

export function displayOf(measured: Measured): Display {
  if (measured.date)
    return {
      unit: { name: 'day', factor: DAY },
      size: DAY / factorOf(measured),
      suffix: '',
      per: '/day',
      isDate: true,
    };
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

/** A value that is already in the unit that is shown, without that unit. */
export function displayText(
  value: Value,
  { isDate }: Pick<Display, 'isDate'>,
  digits?: number,
  noise?: number,
): string {
  if (!isDate) return valueText(value, digits, noise);
  return listText(value, (days) => describeDate(days * DAY));
}

/** A name with its unit, for an axis or a heading. */
export function labelled(name: string, unit: Unit | undefined): string {
  return unit ? `${name} (${unit.name === 'deg' ? '°' : unit.name})` : name;
}
