import { useEffect, useState, type ReactNode } from 'react';
import { titleOf } from '../format';
import { STARTER } from '../help/tutorial';
import { createProject, downloadStored, visitProject } from '../state/documents';
import { chooseFiles } from '../state/files';
import { listProjects, removeProject, restoreProject, type Stored } from '../storage/projects';
import { Dialog } from './Dialog';
import { IconButton } from './IconButton';

export function Projects(): ReactNode {
  const [projects, setProjects] = useState<Stored[] | 'blocked'>();
  const [deleted, setDeleted] = useState<Stored[]>([]);
  useEffect(() => void listProjects().then(setProjects, () => setProjects('blocked')), [deleted]);
  const fail = (): void => setProjects('blocked');
  const remove = (stored: Stored): void =>
    void removeProject(stored.id).then(() => setDeleted([...deleted, stored]), fail);
  const undo = (): void =>
    void restoreProject(deleted.at(-1)!).then(() => setDeleted(deleted.slice(0, -1)), fail);

  const tools = (
    <>
      <button onClick={() => createProject({ source: STARTER })}>New</button>
      <button onClick={chooseFiles}>Open files…</button>
    </>
  );
  return (
    <Dialog title="Projects" tools={tools}>
      {projects === 'blocked' && (
        <p className="empty">
          This browser&apos;s storage is full or blocked. Save your work to a file from Export.
        </p>
      )}
      {projects?.length === 0 && (
        <p className="empty">Whatever you edit is kept here, in this browser, as you type.</p>
      )}
      <ul className="choices">
        {projects !== 'blocked' &&
          projects?.map((stored) => <Row key={stored.id} stored={stored} onDelete={() => remove(stored)} />)}
      </ul>
      {deleted.length > 0 && <button onClick={undo}>Undo the deletion</button>}
    </Dialog>
  );
}

function Row({ stored, onDelete }: { stored: Stored; onDelete(): void }): ReactNode {
  const { content } = stored;
  const title = content ? titleOf(content.project.source) : 'Unreadable project';
  return (
    <li>
      <button className="quiet" onClick={() => (content ? visitProject(stored) : downloadStored(stored))}>
        {title}
        <small>
          {content ? new Date(content.savedAt).toLocaleString() : 'damaged or newer: click to download'}
        </small>
      </button>
      <IconButton icon="trash" label={`Delete ${title}`} onClick={onDelete} />
    </li>
  );
}
