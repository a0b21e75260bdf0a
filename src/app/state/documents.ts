import { decodeLink } from '../../formats/link';
import { LIMITS } from '../../language/limits';
import { download, downloadProject } from '../download';
import { DEFAULT_EXAMPLE, EXAMPLES } from '../examples';
import { titleOf } from '../format';
import { messageOf } from '../message-of';
import { listProjects, readProject, type Stored } from '../storage/projects';
import { Autosave, hasUnsavedWork } from './autosave';
import { dismiss, notify, type Notice } from './notices';
import { scheduler } from './session';
import { useWorkbench, type Project } from './store';
import { resetView, useView } from './view';

/*
 * Which document is open, and keeping what is typed into it. An example or a link becomes a project at its first
 * change. The history entry then names the project, so a reload and the Back button both return to it.
 */

/** Shown inside another page: no editor, and nothing is stored. */
export const EMBEDDED = new URLSearchParams(location.search).has('embed');

/** A text somewhat over the language's limit still opens, so that it can be cut down. */
const LONGEST_TEXT = 2 * LIMITS.text.most;

let autosave: Autosave;
let visits = 0;

function begin(stored?: Stored): void {
  const visit = ++visits;
  autosave = new Autosave(stored, (id) => {
    if (visit === visits) history.replaceState({ project: id }, '');
  });
  resetView();
  dismiss('start');
}

function open(project: Project, stored?: Stored): void {
  if (project.source.length > LONGEST_TEXT) {
    const action = { label: 'Download it', run: (): void => downloadProject(project) };
    return refuse('This problem is too long for the editor.', action);
  }
  begin(stored);
  // The editor has one kind of line ending and no byte order mark, and spans must mean the same to both sides.
  scheduler.open({ ...project, source: project.source.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n') });
}

/** Opens an empty page rather than another problem, whose answer could be taken for the one that was asked for. */
function refuse(text: string, action?: Notice['action']): void {
  begin();
  scheduler.openNothing(text);
  notify({ topic: 'opening', tone: 'error', text, action });
}

export function downloadStored({ id, raw }: Stored): void {
  download(
    `brachis-project-${id}.json`,
    typeof raw === 'string' ? raw : JSON.stringify(raw),
    'application/json',
  );
}

async function openLocation(): Promise<void> {
  const visit = ++visits;
  dismiss('opening');
  const id = (history.state as { project?: string } | null)?.project;
  const stored = id === undefined ? undefined : await readProject(id).catch(() => undefined);
  if (visit !== visits) return;
  const name = new URLSearchParams(location.search).get('example');
  const example = EXAMPLES.find((candidate) => candidate.name === (name ?? DEFAULT_EXAMPLE));
  if (stored?.content) {
    open(stored.content.project, stored);
  } else if (stored) {
    const action = { label: 'Download it', run: (): void => downloadStored(stored) };
    refuse('This project is damaged, or was saved by a newer Brachis. It is kept as it is.', action);
  } else if (location.hash.length > 1) {
    openLink(location.hash);
  } else if (id !== undefined) {
    refuse("This project is no longer in this browser's storage.");
  } else if (example) {
    open({ source: example.source });
    if (name === null && !EMBEDDED) await offerAStart();
  } else {
    refuse(`There is no example named "${name}". The gallery lists them.`);
  }
}

function openLink(fragment: string): void {
  try {
    open(decodeLink(fragment));
  } catch (error) {
    refuse(messageOf(error));
  }
}

/** Offers the latest project or, to someone who has none, the tutorial. */
async function offerAStart(): Promise<void> {
  const [latest] = await listProjects().catch(() => []);
  if (!latest?.content) {
    const action = { label: 'Open the tutorial', run: (): void => useView.setState({ side: 'guide' }) };
    return notify({
      topic: 'start',
      tone: 'offer',
      text: 'New here? Three short lessons teach the language.',
      action,
    });
  }
  notify({
    topic: 'start',
    tone: 'offer',
    text: `You were last working on "${titleOf(latest.content.project.source)}".`,
    action: { label: 'Resume', run: () => visitProject(latest) },
  });
}

function keep(): void {
  if (EMBEDDED) return;
  dismiss('start');
  // The address named an example or a link, which the text no longer is.
  if (location.search || location.hash) history.replaceState(history.state, '', location.pathname);
  autosave.keep(useWorkbench.getState().project);
}

export function edit(change: Partial<Project>): void {
  scheduler.edit(change);
  keep();
}

/** Ends a drag. Storage takes the value at once; the text gets it when the worker has said where. */
export function release(): void {
  if (!useWorkbench.getState().dragging) return;
  scheduler.release();
  keep();
}

export function visitExample(name: string): void {
  history.pushState(null, '', `${location.pathname}?example=${encodeURIComponent(name)}`);
  void openLocation();
}

export function visitProject({ id }: Stored): void {
  history.pushState({ project: id }, '', location.pathname);
  void openLocation();
}

/** Opens a new project. The open one stays in storage. */
export function createProject(project: Project): void {
  history.pushState(null, '', location.pathname);
  dismiss('opening');
  open(project);
  if (project.source.length <= LONGEST_TEXT) keep();
}

/** Opens what the address names, now and whenever it changes. */
export function followLocation(): void {
  window.addEventListener('popstate', () => void openLocation());
  window.addEventListener('beforeunload', (event) => {
    if (hasUnsavedWork()) event.preventDefault();
  });
  // Storage follows the scheduler's own edit too: pending values written into the text.
  useWorkbench.subscribe((now, before) => {
    const written = now.documentId === before.documentId && before.project.params && !now.project.params;
    if (written && autosave.isStored) keep();
  });
  void openLocation();
}
