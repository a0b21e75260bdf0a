import { outsideEphemeris } from '../model/dates';
import { InputError } from '../model/diagnostic';
import { parameterSymbols, type Model } from '../model/model';
import type { Value } from '../result/result';
import { nest } from '../result/values';
import { evaluate } from '../symbolic/evaluate';

/** The flat vector of parameter values: the text's, with `overrides` in their place. */
export function resolveParameters(model: Model, overrides: Record<string, Value> = {}): Float64Array {
  const names = model.parameters.map(({ name }) => name);
  const stranger = Object.keys(overrides).find((name) => !names.includes(name));
  if (stranger !== undefined) {
    const known = names.length > 0 ? `Its parameters are ${names.join(', ')}.` : 'It has no parameters.';
    throw new InputError(`The problem has no parameter "${stranger}". ${known}`);
  }
  const values = Float64Array.from(
    model.parameters.flatMap(({ name, shape, value, span }) => {
      if (!Object.hasOwn(overrides, name)) return value;
      const given = numbersOf(overrides[name], shape);
      if (given) return given;
      const wanted =
        shape.length === 0
          ? 'one finite number'
          : `an array of finite numbers, of shape [${shape.join(', ')}]`;
      throw new InputError(`The parameter ${name} takes ${wanted}.`, span);
    }),
  );
  checkEphemerisDates(model, values);
  return values;
}

function checkEphemerisDates(model: Model, values: Float64Array): void {
  if (!model.ephemerisUses) return;
  const given = new Map(parameterSymbols(model).map((symbol, i) => [symbol, values[i]]));
  for (const { span, dates } of model.ephemerisUses) {
    const fault = evaluate(dates, given).map(outsideEphemeris).find(Boolean);
    if (fault) throw new InputError(`${fault}.`, span);
  }
}

function numbersOf(value: unknown, shape: readonly number[]): number[] | undefined {
  if (shape.length === 0) return typeof value === 'number' && Number.isFinite(value) ? [value] : undefined;
  if (!Array.isArray(value) || value.length !== shape[0]) return undefined;
  const rows = Array.from(value, (row) => numbersOf(row, shape.slice(1)));
  return rows.every((row) => row !== undefined) ? rows.flat() : undefined;
}

/** A flat vector with an entry for each of the parameters' elements, by name and in shape. */
export function byParameter(model: Model, flat: ArrayLike<number>): Record<string, Value> {
  let offset = 0;
  return Object.fromEntries(
    model.parameters.map(({ name, shape, symbols }) => [
      name,
      nest(flat, shape, (offset += symbols.length) - symbols.length),
    ]),
  );
}
