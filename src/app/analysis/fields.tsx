import type { InputHTMLAttributes, ReactNode } from 'react';
import { describeDate, isWritable } from '../../model/dates';
import { DAY } from '../../model/time-scales';

const MOST_OPTIONS = 200;

interface ChoiceProps {
  label: string;
  options: readonly string[];
  /** In a form that reads it when it is sent. */
  name?: string;
  value?: string;
  onChange?(option: string): void;
}

export function Choice({ label, options, name, value, onChange }: ChoiceProps): ReactNode {
  return (
    <select name={name} aria-label={label} value={value} onChange={({ target }) => onChange?.(target.value)}>
      {options.slice(0, MOST_OPTIONS).map((option) => (
        <option key={option} value={option}>
          {option}
        </option>
      ))}
    </select>
  );
}

/** A date of UTC that must be given. It has a time of day only if its default, in days past J2000, has one. */
export function DateField({ label, name, days }: { label: string; name: string; days: number }): ReactNode {
  const text = isWritable(days * DAY) ? describeDate(days * DAY).replace(' ', 'T') : '';
  return (
    <label>
      {label}
      <input
        type={text.includes('T') ? 'datetime-local' : 'date'}
        step={1}
        max={text.includes('T') ? '9999-12-30T00:00' : '9999-12-30'}
        required
        name={name}
        defaultValue={text}
      />
    </label>
  );
}

/** A number that must be given, unless it has a placeholder. With a `min` and no `step`, it is a count. */
export function NumberField({
  label,
  ...input
}: { label: string } & InputHTMLAttributes<HTMLInputElement>): ReactNode {
  return (
    <label>
      {label}
      <input
        type="number"
        required={input.placeholder === undefined}
        step={input.min === undefined ? 'any' : 1}
        {...input}
      />
    </label>
  );
}
