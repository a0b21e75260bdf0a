import type { KeyboardEvent, ReactNode } from 'react';

interface Props<Name extends string> {
  label: string;
  tabs: Partial<Record<Name, string>>;
  selected: Name;
  onSelect(name: Name): void;
}

export function Tabs<Name extends string>({ label, tabs, selected, onSelect }: Props<Name>): ReactNode {
  const names = Object.keys(tabs) as Name[];
  function onKeyDown({ key, currentTarget }: KeyboardEvent): void {
    if (key !== 'ArrowLeft' && key !== 'ArrowRight') return;
    const next = (names.indexOf(selected) + (key === 'ArrowRight' ? 1 : names.length - 1)) % names.length;
    onSelect(names[next]);
    (currentTarget.children[next] as HTMLElement).focus();
  }
  return (
    <div className="tabs" role="tablist" aria-label={label} onKeyDown={onKeyDown}>
      {names.map((name) => (
        <button
          key={name}
          role="tab"
          aria-selected={name === selected}
          tabIndex={name === selected ? 0 : -1}
          onClick={() => onSelect(name)}
        >
          {tabs[name]}
        </button>
      ))}
    </div>
  );
}
