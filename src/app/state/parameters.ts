import type { Outline, ParameterOutline } from '../../../workers/protocol';
import { describeDate, isWritable } from '../../model/dates';
import type { Span } from '../../model/diagnostic';
import { factorOf } from '../../model/units';
import type { Value } from '../../result/result';
import { flatten } from '../../result/values';
import { replaced } from '../../editor/spans';
import { displayOf, type Display } from '../units';

/** The flat value on screen: one that is being dragged, else the text's. */
export function currentValue(parameter: ParameterOutline, pending: Record<string, Value> = {}): number[] {
  const value = Object.hasOwn(pending, parameter.name) ? pending[parameter.name] : undefined;
  return value !== undefined && fits(value, parameter.shape) ? flatten(value) : parameter.value;
}

export function displayOfElement(parameter: ParameterOutline, component: number): Display {
  return displayOf(parameter.parts?.[component] ?? parameter);
}

/** Rounds to a power of ten that gives a slider 100 to 1000 stops, so that the text gets a short number. */
export function snap(value: number, lower: number, upper: number): number {
  if (value <= lower || value >= upper) return Math.min(upper, Math.max(lower, value));
  const step = 10 ** Math.floor(Math.log10((upper - lower) / 100));
  return Math.min(upper, Math.max(lower, Number((Math.round(value / step) * step).toPrecision(14))));
}

/** In the unit that is shown, without the last-digit noise of the conversion. */
export function inDisplay(value: number, { size }: Display): number {
  return size === 1 ? value : Number((value / size).toPrecision(14));
}

function fits(value: unknown, shape: readonly number[]): boolean {
  if (shape.length === 0) return typeof value === 'number' && !Number.isNaN(value);
  return Array.isArray(value) && value.length === shape[0] && value.every((row) => fits(row, shape.slice(1)));
}

function dateLiteral(date: number): string {
  return isWritable(date) ? `date("${describeDate(date)}")` : String(date);
}

/** One unit follows the whole, unless the elements have their own. */
function literal(value: Value, parameter: ParameterOutline): string {
  const unitOf = ({ unit, isDate }: Display): string => (unit && !isDate ? ` ${unit.name}` : '');
  let component = 0;
  const write = (item: Value): string => {
    if (Array.isArray(item)) return `[${item.map(write).join(', ')}]`;
    const display = displayOfElement(parameter, component++);
    if (!Number.isFinite(item)) return item > 0 ? 'inf' : '-inf';
    if (display.isDate) return dateLiteral(item * factorOf(parameter));
    return inDisplay(item, display) + (parameter.parts ? unitOf(display) : '');
  };
  return write(value) + (parameter.parts ? '' : unitOf(displayOf(parameter)));
}

/** The outline's text with these values in place of its own, and why any were left out. */
export function writeParameters(
  { source, parameters }: Outline,
  values: Record<string, Value>,
): { source: string; refusals: string[] } {
  const refusals: string[] = [];
  const edits: { span: Span; text: string }[] = [];
  const byName = new Map(parameters.map((parameter) => [parameter.name, parameter]));
  for (const [name, value] of Object.entries(values)) {
    const parameter = byName.get(name);
    if (!parameter) {
      refusals.push(`the problem has no parameter "${name.slice(0, 100)}"`);
    } else if (!fits(value, parameter.shape)) {
      const shape =
        parameter.shape.length > 0 ? `an array of shape [${parameter.shape.join(', ')}]` : 'one number';
      refusals.push(`"${name}" takes ${shape}`);
    } else if (flatten(value).some((number, i) => number !== parameter.value[i])) {
      edits.push({ span: parameter.valueSpan, text: literal(value, parameter) });
    }
  }
  return { source: replaced(source, edits), refusals };
}
