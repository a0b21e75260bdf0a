import { decodeLink } from '../../formats/link';
import { LIMITS } from '../../language/limits';
import { download, downloadProject } from '../download';
import { messageOf } from '../message-of';
import { listProjects, readProject, saveProject, type Stored } from '../storage/projects';
import { retitled, titleOfCopy } from '../storage/titles';
import { Autosave, hasUnsavedWork } from './autosave';
import { dismiss, notify, type Notice } from './notices';
import { replayOnceSolved } from './replay';
import { scheduler } from './session';
import { currentWork, useWorkbench, type Project, type Work } from './store';
import { resetView, useView } from './view';
import { isSameOptimum } from './status';

/*
 * Which document is open, and keeping what is typed into it. An example or a link becomes a project at its first
 * change. The history entry then names the project, so a reload and the Back button both return to it.
 */

/** Shown inside another page: no editor, and nothing is stored. */
export const EMBEDDED = new URLSearchParams(location.search).has('embed');

/** A text somewhat over the language's limit still opens, so that it can be cut down. */
const LONGEST_TEXT = 2 * LIMITS.text.most;

const STORAGE_PATIENCE_MS = 5000;

let autosave: Autosave;
let visits = 0;
/** The user has changed the open document, so storage follows it. */
let changed = false;

function begin(stored?: Stored): void {
  const visit = ++visits;
  autosave = new Autosave(stored, (id, isCopy) => {
    if (visit !== visits) return;
    history.replaceState({ project: id }, '');
    // The copy is already saved, so a name that cannot be found loses nothing.
    if (isCopy)
      titleOfCopy(useWorkbench.getState().project.source).then(
        (title) => visit === visits && retitle(title),
        () => {},
      );
  });
  changed = false;
  resetView();
  dismiss('start');
}

function open(project: Work, stored?: Stored): void {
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
  const name = new URLSearchParams(location.search).get('example');
  const id = (history.state as { project?: string } | null)?.project;
  const isReturn = history.state === null && name === null && location.hash.length <= 1 && !EMBEDDED;
  const stored =
    id !== undefined ? await readProject(id).catch(() => undefined) : isReturn ? await lastWork() : undefined;
  const isExample = !stored && location.hash.length <= 1 && id === undefined;
  // The examples' texts are kept out of what the first paint waits for.
  const gallery = isExample ? await import('../examples').catch(() => undefined) : undefined;
  if (visit !== visits) return;
  // So that a reload and the Back button come to the same thing, whatever is saved in between.
  if (isReturn) history.replaceState({ project: stored?.id }, '');
  const example = gallery?.EXAMPLES.find((one) => one.name === (name ?? gallery.DEFAULT_EXAMPLE));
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
    // If the file cannot be fetched, the text gets an error that names it.
    const files = await gallery!.filesOf(example.name).catch(() => undefined);
    if (visit !== visits) return;
    open({ source: example.source, ...(files && { files }) });
    replayOnceSolved();
    if (isReturn) offerTutorial();
  } else if (!gallery) {
    refuse('The examples could not be loaded. Check the connection, and reload.');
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

/** The project that was saved last. Storage that does not answer must not keep the page empty. */
async function lastWork(): Promise<Stored | undefined> {
  const silence = new Promise<Stored[]>((resolve) => setTimeout(resolve, STORAGE_PATIENCE_MS, []));
  const [latest] = await Promise.race([listProjects().catch(() => []), silence]);
  return latest?.content && latest;
}

function offerTutorial(): void {
  const action = { label: 'Open the tutorial', run: (): void => useView.setState({ side: 'guide' }) };
  notify({
    topic: 'start',
    tone: 'offer',
    text: 'New here? Three short lessons teach the language.',
    action,
  });
}

/** Makes the open document a project, if it is not yet one, and saves it. */
export function keep(): void {
  if (EMBEDDED) return;
  changed = true;
  dismiss('start');
  // The address named an example or a link, which the text no longer is.
  if (location.search || location.hash) history.replaceState(history.state, '', location.pathname);
  void autosave.keep(currentWork());
}

export function edit(change: Partial<Project>): void {
  scheduler.edit(change);
  keep();
}

function retitle(title: string): void {
  edit({ source: retitled(useWorkbench.getState().project.source, title) });
}

export async function renameProject(stored: Stored, title: string): Promise<void> {
  if ((history.state as { project?: string } | null)?.project === stored.id) {
    retitle(title);
    return autosave.keep(currentWork());
  }
  const { project } = stored.content!;
  await saveProject({ ...project, source: retitled(project.source, title) }, stored);
}

export async function duplicateProject({ content }: Stored): Promise<void> {
  const { project } = content!;
  await saveProject({ ...project, source: retitled(project.source, await titleOfCopy(project.source)) });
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
export function createProject(project: Work): void {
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
  // Storage follows the scheduler too: pending values written into the text, and new optima.
  useWorkbench.subscribe((now, before) => {
    if (now.documentId !== before.documentId) return;
    const written = before.project.params && !now.project.params && autosave.isStored;
    // Merely opening a project saves nothing, or another tab that has it open would meet a conflict.
    const answered = now.solved !== before.solved && now.optimum !== before.optimum && !now.dragging;
    const isAnother =
      before.solved?.project === now.project &&
      before.optimum &&
      now.optimum &&
      !isSameOptimum(before.optimum.solution, now.optimum.solution);
    if (written || (answered && (changed || isAnother))) keep();
  });
  void openLocation();
}
