import { lazy, Suspense, useState, type ReactNode } from 'react';
import { isMeshName, isUrdfName } from '../../model/scene-style';
import { IconButton } from '../shell/IconButton';
import { detachFile } from '../state/files';
import { useWorkbench } from '../state/store';

const TablePreview = lazy(() => import('./TablePreview'));
const MOST_LISTED = 100;

/** The files kept with the problem. A table's name opens a preview. */
export function Attachments(): ReactNode {
  const files = useWorkbench((state) => state.project.files) ?? {};
  const [shown, show] = useState<string>();
  const names = Object.keys(files);
  return (
    names.length > 0 && (
      <>
        <ul className="attachments" aria-label="Attached tables">
          {names.slice(0, MOST_LISTED).map((name) => (
            <li key={name}>
              {isMeshName(name) || isUrdfName(name) ? (
                name
              ) : (
                <button
                  className="quiet"
                  title="Show what is read"
                  aria-haspopup="dialog"
                  onClick={() => show(name)}
                >
                  {name}
                </button>
              )}
              <IconButton icon="close" label={`Remove ${name}`} onClick={() => detachFile(name)} />
            </li>
          ))}
        </ul>
        {shown !== undefined && names.includes(shown) && (
          <Suspense>
            <TablePreview key={shown} name={shown} text={files[shown]} onClose={() => show(undefined)} />
          </Suspense>
        )}
      </>
    )
  );
}
