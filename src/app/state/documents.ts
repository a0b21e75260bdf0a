import { decodeLink, encodeLink } from '../../formats/link';
import { download, downloadSource } from '../download';
import { DEFAULT_EXAMPLE, EXAMPLES } from '../examples';
import { titleOf } from '../format';
import { messageOf } from '../message-of';
import { DraftStore, type Draft } from '../storage/drafts';
import { dismiss, notify } from './notices';
import { scheduler } from './session';
import { useWorkbench, type Project } from './store';
import { setCursor } from './view';

/*
 * Which document is open, and keeping what is typed into it. An example or a link becomes a draft at its first
 * change. The history entry then names the draft, so a reload and the Back button both return to it.
 */

export const drafts = new DraftStore(() => localStorage);

let openDraft: Draft | undefined;

function open(project: Project, draft?: Draft): void {
  openDraft = draft;
  setCursor(undefined);
  // The editor has one kind of line ending and no byte order mark, and spans must mean the same to both sides.
  scheduler.open({ ...project, source: project.source.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n') });
}

function openExample(name: string): void {
  const example = EXAMPLES.find((candidate) => candidate.name === name);
  if (example) open({ source: example.source });
  else refuse(`There is no example named "${name}". The menu at the top lists them.`);
}

/** Opens an empty page rather than another problem, whose answer could be taken for the one that was asked for. */
function refuse(text: string, action?: { label: string; run(): void }): void {
  scheduler.openNothing(text);
  openDraft = undefined;
  notify({ topic: 'opening', tone: 'error', text, action });
}

export function downloadDraft(draft: Draft): void {
  download(`brachis-draft-${draft.id}.json`, draft.raw, 'application/json');
}

function openLocation(): void {
  dismiss('opening');
  const draftId = (history.state as { draft?: string } | null)?.draft;
  const draft = draftId === undefined ? undefined : drafts.read(draftId);
  const example = new URLSearchParams(location.search).get('example');
  if (draft?.content) {
    open(draft.content.project, draft);
  } else if (draft) {
    const action = { label: 'Download it', run: (): void => downloadDraft(draft) };
    refuse('This draft is damaged, or was saved by a newer Brachis. It is kept as it is.', action);
  } else if (location.hash.length > 1) {
    openLink(location.hash);
  } else {
    openExample(example ?? DEFAULT_EXAMPLE);
    if (example === null) offerLatestDraft();
  }
}

function openLink(fragment: string): void {
  let project: Project;
  try {
    project = decodeLink(fragment);
  } catch (error) {
    refuse(messageOf(error));
    return;
  }
  open(project);
}

function offerLatestDraft(): void {
  const [latest] = drafts.list();
  if (!latest?.content) return;
  notify({
    topic: 'opening',
    tone: 'info',
    text: `You were last working on "${titleOf(latest.content.project.source)}".`,
    action: { label: 'Resume', run: () => visitDraft(latest) },
  });
}

function keep(project: Project): void {
  const { draft, stored } = drafts.save(project, openDraft);
  // The address named an example or a link, which the text no longer is.
  if (draft.id !== openDraft?.id || location.hash) history.replaceState({ draft: draft.id }, '', location.pathname);
  openDraft = draft;
  if (stored) return dismiss('storage');
  notify({
    topic: 'storage',
    tone: 'error',
    text: "This browser's storage is full or blocked, so your changes last only until the page is closed.",
    action: { label: 'Download the text', run: () => downloadSource(project.source) },
  });
}

export function editSource(source: string): void {
  scheduler.edit(source);
  keep(useWorkbench.getState().project);
}

/** Ends a drag. The draft takes the value at once; the text gets it when the worker has said where. */
export function releaseSlider(): void {
  if (!useWorkbench.getState().dragging) return;
  scheduler.release();
  keep(useWorkbench.getState().project);
}

export function visitExample(name: string): void {
  history.pushState(null, '', `${location.pathname}?example=${encodeURIComponent(name)}`);
  openLocation();
}

export function visitDraft(draft: Draft): void {
  history.pushState({ draft: draft.id }, '', location.pathname);
  openLocation();
}

export function deleteDraft(draft: Draft): void {
  drafts.remove(draft.id);
  const action = { label: 'Undo', run: (): void => void drafts.put(draft) };
  notify({ topic: `deleted-${draft.id}`, tone: 'info', text: 'The draft was deleted.', action });
}

export async function share(): Promise<void> {
  let link: string;
  try {
    link = new URL(location.pathname + encodeLink(useWorkbench.getState().project), location.href).href;
  } catch (error) {
    return notify({ topic: 'share', tone: 'error', text: messageOf(error) });
  }
  history.replaceState(history.state, '', link);
  try {
    await navigator.clipboard.writeText(link);
    notify({ topic: 'share', tone: 'info', text: 'Link copied. It holds the whole problem; nothing was uploaded.' });
  } catch {
    const text = 'The browser refused the clipboard. Copy the link from here or from the address bar.';
    notify({ topic: 'share', tone: 'error', text, copyable: link });
  }
}

/** Opens what the address names, now and whenever it changes. */
export function followLocation(): void {
  window.addEventListener('popstate', openLocation);
  window.addEventListener('beforeunload', (event) => {
    if (drafts.hasUnsaved) event.preventDefault();
  });
  // A draft follows the scheduler's own edit too: pending values written into the text.
  useWorkbench.subscribe((now, before) => {
    const written = now.documentId === before.documentId && before.project.params && !now.project.params;
    if (written && openDraft) keep(now.project);
  });
  openLocation();
}
