import { useMemo } from 'react';
import type { Outline } from '../../../workers/protocol';
import { subscriptOf } from '../../result/values';
import { displayOfElement } from '../state/parameters';
import { useWorkbench } from '../state/store';
import { labelled } from '../units';

const MOST_COMPONENTS = 50;
const DAYS_EACH_WAY = 30;

/** One number of a parameter. Its figures are in the unit that the text writes it in. */
export interface Target {
  /** Such as `wind[0]`, as a sweep's plan names it. */
  name: string;
  /** As it is shown: with its unit. */
  label: string;
  parameter: string;
  component: number;
  /** One of the unit that is shown, in the parameter's. */
  unit: number;
  /** Its figures are days past J2000. */
  isDate?: boolean;
  value: number;
  /** Its range; with none that is finite, a tenth of the parameter's size each way, or for a date a month. */
  span: [number, number];
}

/** Those with sliders come first. */
function targetsOf({ parameters }: Outline): Target[] {
  return parameters
    .toSorted((a, b) => Number(!a.range) - Number(!b.range))
    .flatMap((parameter) => {
      const { name, shape, range } = parameter;
      const values = parameter.value.slice(0, MOST_COMPONENTS);
      const reach = Math.max(0, ...values.filter(Number.isFinite).map(Math.abs)) / 10 || 1;
      return values.map((value, component) => {
        const [lower = NaN, upper = NaN] = [range?.lower[component], range?.upper[component]];
        const { size: unit, unit: shown, isDate } = displayOfElement(parameter, component);
        const room = isDate ? DAYS_EACH_WAY * unit : reach;
        const ends = Number.isFinite(upper - lower) ? [lower, upper] : [value - room, value + room];
        const own = name + subscriptOf(shape, component);
        return {
          name: own,
          label: isDate ? own : labelled(own, shown),
          parameter: name,
          component,
          unit,
          isDate,
          value: value / unit,
          span: [ends[0] / unit, ends[1] / unit],
        };
      });
    });
}

export function useTargets(): Target[] {
  const outline = useWorkbench((state) => state.outline);
  return useMemo(() => (outline ? targetsOf(outline) : []), [outline]);
}
