import { useState, type ReactNode } from 'react';
import { EXAMPLES } from '../examples';
import { visitExample } from '../state/documents';
import { Dialog } from './Dialog';
import { matches } from './search';

const THUMBNAILS = import.meta.glob<string>('../../../examples/thumbnails/*.webp', {
  import: 'default',
  eager: true,
});

export function Gallery(): ReactNode {
  const [query, setQuery] = useState('');
  const found = EXAMPLES.filter(({ name, title, description }) => matches(query, name, title, description));
  const search = (
    <input
      type="search"
      aria-label="Search the examples"
      placeholder="Search"
      value={query}
      onChange={(event) => setQuery(event.target.value)}
    />
  );
  return (
    <Dialog title="Examples" wide tools={search}>
      <div className="gallery">
        {found.map(({ name, title, description }) => (
          <button key={name} onClick={() => visitExample(name)}>
            <img src={THUMBNAILS[`../../../examples/thumbnails/${name}.webp`]} alt="" loading="lazy" />
            <strong>{title}</strong>
            <span>{description}</span>
          </button>
        ))}
      </div>
      {found.length === 0 && <p className="empty">No example matches.</p>}
    </Dialog>
  );
}
