import { useEffect, useRef, type CSSProperties, type ReactNode } from 'react';
import type { ParameterOutline } from '../../../workers/protocol';
import { flatten, nest } from '../../result/values';
import { snapDate, typedDate } from '../dates';
import { compact } from '../format';
import { subscriptOf } from '../series';
import { release } from '../state/documents';
import { currentValue, displayOfElement, inDisplay, snap } from '../state/parameters';
import { notify } from '../state/notices';
import { sensitivityNoise } from '../state/sensitivity';
import { scheduler } from '../state/session';
import { useWorkbench } from '../state/store';
import { displayText } from '../units';
import { TypedValue } from './TypedValue';

const MOST_SLIDERS = 60;

/** A slider for each component of each parameter that has a finite range. */
export function Parameters(): ReactNode {
  const outline = useWorkbench((state) => state.outline);
  const broken = useWorkbench((state) => state.checked?.source !== state.outline?.source);
  const sliders = (outline?.parameters ?? []).flatMap((parameter) => {
    const { lower = [], upper = [] } = parameter.range ?? {};
    return lower.flatMap((least, component) =>
      Number.isFinite(upper[component] - least) && upper[component] > least ? [{ parameter, component }] : [],
    );
  });
  if (!outline || sliders.length === 0) return null;
  return (
    <section className="parameters" aria-label="Parameters">
      <h2>Parameters</h2>
      <h2 title="The rate at which the optimum changes with each parameter">Sensitivity</h2>
      {sliders.slice(0, MOST_SLIDERS).map((slider) => (
        <Slider key={`${slider.parameter.name} ${slider.component}`} {...slider} disabled={broken} />
      ))}
    </section>
  );
}

interface SliderProps {
  parameter: ParameterOutline;
  component: number;
  disabled: boolean;
}

function Slider({ parameter, component, disabled }: SliderProps): ReactNode {
  const { name, shape, range } = parameter;
  const values = currentValue(
    parameter,
    useWorkbench((state) => state.project.params),
  );
  const result = useWorkbench((state) => state.solved?.result);
  const gradients = result?.multipliers?.parameters;
  const gradient =
    gradients && Object.hasOwn(gradients, name) ? flatten(gradients[name])[component] : undefined;
  const noise = result
    ? sensitivityNoise(result, name, range!.upper[component] - range!.lower[component])
    : 0;
  const display = displayOfElement(parameter, component);
  const unit = display.size;
  const [value, lower, upper] = [values, range!.lower, range!.upper].map((all) =>
    inDisplay(all[component], display),
  );
  const label = name + subscriptOf(shape, component);
  const textOf = (position: number): string => displayText(position, display, 6);

  function moveTo(position: number): void {
    // The change of unit may round an end to just outside the range.
    const next = Math.min(range!.upper[component], Math.max(range!.lower[component], position * unit));
    scheduler.drag(name, nest(values.with(component, next), shape));
  }

  function type(text: string): void {
    const own =
      [display.suffix.trim(), display.unit?.name ?? ''].find((name) => text.trim().endsWith(name)) ?? '';
    const number = text.trim().slice(0, text.trim().length - own.length);
    const typed = display.isDate ? typedDate(text) : number === '' ? NaN : Number(number.replace('−', '-'));
    const say = (why: string): void =>
      notify({ topic: 'slider', tone: 'info', text: `\`${label}\` ${why}.` });
    if (!Number.isFinite(typed))
      return say(`takes a ${display.isDate ? 'date' : 'number'}, such as ${textOf(value)}`);
    if (typed < lower || typed > upper)
      say(`runs from ${textOf(lower)} to ${textOf(upper)}; to go further, widen its range in the text`);
    moveTo(typed);
    release();
  }

  // React's onChange is the `input` event. The DOM's `change` comes when a drag or a key press ends.
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    const element = input.current!;
    const settle = (): void => void setTimeout(release);
    element.addEventListener('change', settle);
    return (): void => element.removeEventListener('change', settle);
  }, []);

  return (
    <div className="slider">
      <code title={label}>{label}</code>
      <input
        ref={input}
        type="range"
        aria-label={label}
        aria-valuetext={display.isDate ? textOf(value) : undefined}
        min={lower}
        max={upper}
        step="any"
        value={value}
        disabled={disabled}
        style={{ '--filled': (value - lower) / (upper - lower) } as CSSProperties}
        onChange={({ target }) =>
          moveTo((display.isDate ? snapDate : snap)(target.valueAsNumber, lower, upper))
        }
        onPointerUp={release}
        onBlur={release}
      />
      <TypedValue
        label={`Value of ${label}`}
        shown={textOf(value) + display.suffix}
        disabled={disabled}
        onCommit={type}
      />
      <code className="gradient" data-testid={`sensitivity ${label}`}>
        {gradient === undefined ? '–' : signed(gradient * unit, noise * unit, display.per)}
      </code>
    </div>
  );
}

function signed(value: number, noise: number, per: string): string {
  const figure = compact(value, 3, noise);
  return figure === '0' ? figure : (value > noise ? '+' : '') + figure + per;
}
