import { useState, type ReactNode } from 'react';
import { Choice } from '../analysis/fields';
import { IconButton } from '../shell/IconButton';
import type { Target } from './targets';

/** The targets that a form has rows for, and the function that changes them. One that leaves the text leaves the form. */
export function useChosen(targets: Target[], least: number): [Target[], (chosen: Target[]) => void] {
  const [names, setNames] = useState<string[]>([]);
  const chosen = names.flatMap((name) => targets.find((target) => target.name === name) ?? []);
  return [
    chosen.length < least ? targets.slice(0, least) : chosen,
    (next): void => setNames(next.map(({ name }) => name)),
  ];
}

interface Props {
  targets: Target[];
  chosen: Target[];
  least: number;
  onChange(chosen: Target[]): void;
  /** The label of the button that adds a row. */
  adding: string;
  /** The rest of a row. */
  children(target: Target): ReactNode;
}

export function TargetRows({ targets, chosen, least, onChange, adding, children }: Props): ReactNode {
  const unused = targets.filter((target) => !chosen.includes(target));
  return (
    <>
      {chosen.map((target, i) => (
        <div key={i} className="fields row" role="group" aria-label={target.name}>
          <Choice
            label="Parameter"
            options={targets
              .filter((one) => one === target || unused.includes(one))
              .map(({ label }) => label)}
            value={target.label}
            onChange={(label) =>
              onChange(
                chosen.with(
                  i,
                  targets.find((one) => one.label === label)!,
                ),
              )
            }
          />
          {children(target)}
          {chosen.length > least && (
            <IconButton
              icon="close"
              label={`Remove ${target.name}`}
              onClick={() => onChange(chosen.toSpliced(i, 1))}
            />
          )}
        </div>
      ))}
      {unused.length > 0 && (
        <div className="row">
          <button type="button" className="quiet adding" onClick={() => onChange([...chosen, unused[0]])}>
            + {adding}
          </button>
        </div>
      )}
    </>
  );
}
