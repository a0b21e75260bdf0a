import { useState, type ReactNode } from 'react';
import { EXAMPLES, FIELDS } from '../examples';
import { visitExample } from '../state/documents';
import { Dialog } from './Dialog';
import { matches } from './search';

const THUMBNAILS = import.meta.glob<string>('../../../examples/thumbnails/*.webp', {
  import: 'default',
  eager: true,
});

export default function Gallery(): ReactNode {
  const [query, setQuery] = useState('');
  const found = EXAMPLES.filter(({ name, title, description, field }) =>
    matches(query, name, title, description, field),
  );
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
      {Object.entries(FIELDS).map(([field, order]) => {
        const own = found
          .filter((example) => example.field === field)
          .sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
        return (
          own.length > 0 && (
            <section key={field} aria-label={field}>
              <h3>{field}</h3>
              <div className="gallery">
                {own.map(({ name, title, description }) => (
                  <button key={name} onClick={() => visitExample(name)}>
                    <img
                      src={THUMBNAILS[`../../../examples/thumbnails/${name}.webp`]}
                      alt=""
                      loading="lazy"
                    />
                    <strong>{title}</strong>
                    <span>{description}</span>
                  </button>
                ))}
              </div>
            </section>
          )
        );
      })}
      {found.length === 0 && <p className="empty">No example matches.</p>}
    </Dialog>
  );
}
