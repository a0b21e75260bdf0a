import { decodeText } from '../../formats/text';
import { messageOf } from '../message-of';
import { parseStored } from '../storage/projects';
import { createProject, edit } from './documents';
import { notify } from './notices';
import { useWorkbench, type Project } from './store';

const MOST_MEGABYTES = 8;
const TABLE = /\.(csv|tsv)$/i;

async function textOf(file: File): Promise<string> {
  if (file.size > MOST_MEGABYTES * 2 ** 20) throw new Error(`it is larger than ${MOST_MEGABYTES} MB`);
  const text = decodeText(new Uint8Array(await file.arrayBuffer()));
  if (text.includes('\0')) throw new Error('it is not text');
  return text;
}

/** The conversion's warnings are comments in its text. */
async function converted(text: string): Promise<Project> {
  const { source, diagnostics } = (await import('../../formats/openscvx/convert')).convertOpenscvx(text);
  if (source !== undefined) return { source };
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  throw new Error(errors.map(({ span, message }) => `line ${span.line}: ${message}`).join('. '));
}

async function projectIn(name: string, text: string): Promise<Project> {
  if (/\.ya?ml$/i.test(name)) return converted(text);
  if (!/\.json$/i.test(name)) return { source: text };
  const content = parseStored(text);
  if (!content && /"states"\s*:/.test(text) && /"N"\s*:/.test(text)) return converted(text);
  if (!content) throw new Error('it is not a project that this version of Brachis can read');
  return content.project;
}

/** Each problem becomes a new project. Tables go with those problems, or with none are attached to the open one. */
export async function openFiles(chosen: Iterable<File>): Promise<void> {
  const projects: Project[] = [];
  const tables: [string, string][] = [];
  for (const file of [...chosen]) {
    try {
      const text = await textOf(file);
      if (TABLE.test(file.name)) tables.push([file.name, text]);
      else projects.push(await projectIn(file.name, text));
    } catch (error) {
      notify({
        topic: `file-${file.name}`,
        tone: 'error',
        text: `${file.name} was not opened: ${messageOf(error)}.`,
      });
    }
  }
  const withTables = (project: Project): Project =>
    tables.length > 0 ? { ...project, files: { ...project.files, ...Object.fromEntries(tables) } } : project;
  for (const project of projects) createProject(withTables(project));
  if (projects.length === 0 && tables.length > 0) edit(withTables(useWorkbench.getState().project));
}

export function chooseFiles(): void {
  const input = Object.assign(document.createElement('input'), { type: 'file', multiple: true });
  input.accept = '.ocp,.txt,.json,.yaml,.yml,.csv,.tsv';
  input.addEventListener('change', () => void openFiles(input.files ?? []));
  input.click();
}

export function detachFile(name: string): void {
  const { project, documentId } = useWorkbench.getState();
  const { [name]: text, ...files } = project.files ?? {};
  edit({ files });
  const run = (): void => {
    const now = useWorkbench.getState();
    if (now.documentId === documentId) edit({ files: { ...now.project.files, [name]: text } });
  };
  notify({
    topic: `file-${name}`,
    tone: 'info',
    text: `${name} was removed.`,
    action: { label: 'Undo', run },
  });
}

/** Listens ahead of the editor, which would paste a dropped file's name. */
export function acceptDroppedFiles(): void {
  const intercept = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.type === 'drop') void openFiles(event.dataTransfer.files);
  };
  window.addEventListener('dragover', intercept, true);
  window.addEventListener('drop', intercept, true);
}
