import { useState, type KeyboardEvent, type ReactNode } from 'react';
import { openDialog } from '../state/view';
import { COMMANDS, shortcutText, type Command } from './commands';
import { Dialog } from './Dialog';
import { matches } from './search';

function run(command: Command): void {
  openDialog(undefined);
  command.run();
}

export function CommandPalette(): ReactNode {
  const [{ query, index }, set] = useState({ query: '', index: 0 });
  const found = COMMANDS.filter(({ label }) => matches(query, label));

  function onKeyDown(event: KeyboardEvent): void {
    if (found.length === 0 || !['Enter', 'ArrowDown', 'ArrowUp'].includes(event.key)) return;
    event.preventDefault();
    if (event.key === 'Enter') run(found[index]);
    else set({ query, index: (index + (event.key === 'ArrowDown' ? 1 : found.length - 1)) % found.length });
  }
  const search = (
    <input
      type="search"
      aria-label="Find a command"
      placeholder="Type a command"
      value={query}
      onChange={(event) => set({ query: event.target.value, index: 0 })}
      onKeyDown={onKeyDown}
    />
  );
  return (
    <Dialog title="Commands" tools={search}>
      <ul className="choices">
        {found.map((command, i) => (
          <li
            key={command.label}
            ref={i === index ? (item): void => void item?.scrollIntoView({ block: 'nearest' }) : undefined}
          >
            <button className="quiet" aria-current={i === index} onClick={() => run(command)}>
              {command.label}
              {command.key && <small>{shortcutText(command.key)}</small>}
            </button>
          </li>
        ))}
      </ul>
      {found.length === 0 && <p className="empty">No command matches.</p>}
    </Dialog>
  );
}
