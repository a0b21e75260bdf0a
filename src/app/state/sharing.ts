import { encodeLink } from '../../formats/link';
import { isMeshName, isUrdfName } from '../../model/scene-style';
import { downloadWork } from '../download';
import { messageOf } from '../message-of';
import { notify } from './notices';
import { currentWork } from './store';

/** Browsers take far longer links, but mail and chat programs cut them. */
const LONGEST_LINK = 32_000;

/** Throws an error with a message for users. */
export function linkToProblem(query = ''): string {
  return new URL(location.pathname + query + encodeLink(currentWork()), location.href).href;
}

/** Nothing unless the problem has a robot, whose meshes are only drawn, and they alone make its link too long. */
function linkWithoutMeshes(): string | undefined {
  const { files = {}, ...work } = currentWork();
  const kept = Object.entries(files).filter(([name]) => !isMeshName(name));
  if (!kept.some(([name]) => isUrdfName(name)) || work.source.includes('_clearance')) return undefined;
  const fitting = (some: typeof files): string | undefined => {
    try {
      const link = new URL(location.pathname + encodeLink({ ...work, files: some }), location.href).href;
      return link.length <= LONGEST_LINK ? link : undefined;
    } catch {
      return undefined;
    }
  };
  return fitting(files) === undefined ? fitting(Object.fromEntries(kept)) : undefined;
}

/** Offers a file instead, if a link will not do. */
function shortLink(query?: string): string | undefined {
  let text: string;
  try {
    const link = linkToProblem(query);
    if (link.length <= LONGEST_LINK) return link;
    text = `The link would have ${link.length.toLocaleString('en')} characters, too many to send safely. Share a file instead.`;
  } catch (error) {
    text = messageOf(error);
  }
  const action = {
    label: 'Download the file',
    run: (): void => downloadWork(currentWork()),
  };
  notify({ topic: 'share', tone: 'error', text, action });
  return undefined;
}

async function copy(copyable: string, text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(copyable);
    notify({ topic: 'share', tone: 'info', text });
  } catch {
    notify({
      topic: 'share',
      tone: 'error',
      text: 'The browser refused the clipboard. Copy it from here.',
      copyable,
    });
  }
}

export async function shareLink(): Promise<void> {
  const lighter = linkWithoutMeshes();
  if (lighter)
    return copy(
      lighter,
      'Link copied, without the STL meshes, which are too large. To send those too, use Export → Project.',
    );
  const link = shortLink();
  if (!link) return;
  history.replaceState(history.state, '', link);
  await copy(
    link,
    `Link copied. It holds the whole problem${currentWork().solution ? ' and its answer' : ''}; nothing was uploaded.`,
  );
}

export async function shareEmbedding(): Promise<void> {
  const link = shortLink('?embed');
  if (!link) return;
  const html = `<iframe src="${link}" title="Brachis" width="100%" height="520" style="border: 0"></iframe>`;
  await copy(html, 'The HTML for embedding this problem was copied.');
}
