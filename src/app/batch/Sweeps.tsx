import { useState, type ReactNode } from 'react';
import type { Variation } from '../../batch/cases';
import { Choice, DateField, NumberField } from '../analysis/fields';
import { Study } from '../analysis/Study';
import { typedDate } from '../dates';
import { compact } from '../format';
import { sweepJob, type Swept } from './run-sweep';
import { SweepOutcome } from './SweepOutcome';
import { TargetRows, useChosen } from './TargetRows';
import { useTargets, type Target } from './targets';

const KINDS = ['evenly', 'uniform', 'normal'] as const;
type Kind = (typeof KINDS)[number];
type Field = (name: string) => string;

function variationOf({ name, unit, isDate }: Target, field: Field): Variation {
  const kind = field(`${name} kind`) as Kind;
  const [a, b] = ['a', 'b'].map((end) =>
    (isDate && !(kind === 'normal' && end === 'b') ? typedDate : Number)(field(`${name} ${end}`)),
  );
  if (kind !== 'evenly')
    return kind === 'normal' ? { normal: [unit * a, unit * b] } : { uniform: [unit * a, unit * b] };
  const length = Number(field(`${name} points`));
  // Without the last digits' noise, as a case's values may be written into the text.
  const at = (i: number): number => Number(((a * (length - 1 - i) + b * i) / (length - 1)).toPrecision(14));
  return { values: Array.from({ length }, (_, i) => unit * at(i)) };
}

function Figures({ target: { name, value, span, isDate }, kind }: { target: Target; kind: Kind }): ReactNode {
  const isNormal = kind === 'normal';
  const [a, b] = isNormal ? [value, (span[1] - span[0]) / 10] : span;
  const field = (label: string, end: string, figure: number, isDay?: boolean): ReactNode =>
    isDay ? (
      <DateField label={label} name={`${name} ${end}`} days={figure} />
    ) : (
      <NumberField label={label} name={`${name} ${end}`} defaultValue={compact(figure, 6)} />
    );
  return (
    <div className="fields row">
      {field(isNormal ? 'mean' : 'from', 'a', a, isDate)}
      {isNormal ? field(isDate ? 'deviation in days' : 'deviation', 'b', b) : field('to', 'b', b, isDate)}
      {kind === 'evenly' && (
        <NumberField label="points" name={`${name} points`} min={2} max={10_000} defaultValue={11} />
      )}
    </div>
  );
}

/** A grid over parameters, random draws of them, or both. */
export function Sweeps(): ReactNode {
  const targets = useTargets();
  const [chosen, choose] = useChosen(targets, 1);
  const [kinds, setKinds] = useState<ReadonlyMap<string, Kind>>(new Map());
  const kindOf = ({ name }: Target): Kind => kinds.get(name) ?? 'evenly';
  const drawn = chosen.some((target) => kindOf(target) !== 'evenly');
  return (
    <Study<Swept>
      title="Sweep and Monte Carlo"
      about="Solves again and again, with parameters spaced evenly or drawn at random. Two that are spaced evenly give a contour map."
      lack={targets.length === 0 && 'It needs a `param`.'}
      lasting
      jobFor={({ source, files }, field) => {
        const vary = Object.fromEntries(chosen.map((target) => [target.name, variationOf(target, field)]));
        const [samples, seed] = drawn ? [Number(field('samples')), Number(field('seed'))] : [1, 0];
        const plan = { vary, samples, seed, params: {}, warm: field('warm') === 'on', nodes: false };
        return sweepJob({ source, files }, plan, chosen);
      }}
      show={(swept, running) => <SweepOutcome swept={swept} running={running} />}
    >
      <TargetRows targets={targets} chosen={chosen} least={1} onChange={choose} adding="Vary another">
        {(target) => (
          <>
            <Choice
              label="Values"
              name={`${target.name} kind`}
              options={KINDS}
              value={kindOf(target)}
              onChange={(kind) => setKinds(new Map([...kinds, [target.name, kind as Kind]]))}
            />
            <Figures key={`${target.label} ${kindOf(target)}`} target={target} kind={kindOf(target)} />
          </>
        )}
      </TargetRows>
      {drawn && <NumberField label="Samples" name="samples" min={1} max={10_000} defaultValue={100} />}
      {drawn && <NumberField label="Seed" name="seed" min={0} max={2 ** 32 - 1} defaultValue={0} />}
      <label title="Start each case from the solution at the text's values, and not from the guess">
        <input type="checkbox" name="warm" defaultChecked />
        Warm
      </label>
    </Study>
  );
}
