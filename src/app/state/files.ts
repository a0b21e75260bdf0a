import { decodeText } from '../../formats/text';
import { isWorkbook } from '../../language/tables/sheets';
import { messageOf } from '../message-of';
import { parseStored } from '../storage/projects';
import { createProject, edit } from './documents';
import { droppedFiles } from './dropped';
import { notify } from './notices';
import { useWorkbench, type Project, type Work } from './store';
import { covers, readResultFile } from '../../formats/solution';
import { startFrom } from './optima';
import { isMeshName, isUrdfName } from '../../model/scene-style';
import { storedStl } from '../../model/stl';

const MOST_MEGABYTES = 8;
/** A saved project holds all its attachments, such as a robot's meshes. */
const MOST_PROJECT_MEGABYTES = 128;
const RESULT = /^\s*\{[^]*"format"\s*:\s*"brachis-result"/;
const TABLE = /\.(csv|tsv|xls[xm])$/i;
const ENDS_IN_NUMBER = /(?:^|[,;|\t ])[-+.]?\d[\d.,eEdD+-]{0,30}[ \t,;|]{0,80}$/m;
const PROBLEM = /\.(ocp|json|ya?ml)$/i;

async function textOf(file: File): Promise<string> {
  const most = /\.brachis( ?\(\d+\))?\.json$/i.test(file.name) ? MOST_PROJECT_MEGABYTES : MOST_MEGABYTES;
  if (file.size > most * 2 ** 20) throw new Error(`it is larger than ${most} MB`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (isMeshName(file.name)) return storedStl(bytes);
  if (/\.(dae|obj|glb|gltf|ply)$/i.test(file.name))
    throw new Error('convert it to STL, the one kind of mesh that is read');
  if (isWorkbook(file.name)) return (await import('../../formats/workbook')).workbookText(bytes);
  if (/\.(xls|xlsb|ods|numbers)$/i.test(file.name)) throw new Error('save it as .xlsx or CSV');
  const text = decodeText(bytes);
  if (text.includes('\0')) throw new Error('it is not text');
  return text;
}

/** A `.txt` file, or one of any other ending, may be either. A problem declares a state; a table has rows of numbers. */
function isTable(name: string, text: string): boolean {
  if (TABLE.test(name)) return true;
  if (PROBLEM.test(name) || RESULT.test(text.slice(0, 200))) return false;
  return !/^[ \t]*state [^\d\s]/m.test(text) && ENDS_IN_NUMBER.test(text);
}

function isRobot(name: string, text: string): boolean {
  return isUrdfName(name) || (/\.xml$/i.test(name) && /<robot\s/.test(text));
}

async function openRobot(name: string, text: string, others: Record<string, string>): Promise<void> {
  try {
    createProject((await import('./robot-files')).robotProject(name, text, others));
  } catch (error) {
    refuse(name, error);
  }
}

/** The conversion's warnings are comments in its text. */
async function converted(text: string): Promise<Project> {
  const { source, diagnostics } = (await import('../../formats/openscvx/convert')).convertOpenscvx(text);
  if (source !== undefined) return { source };
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  throw new Error(errors.map(({ span, message }) => `line ${span.line}: ${message}`).join('. '));
}

async function projectIn(name: string, text: string): Promise<Work> {
  if (/\.ya?ml$/i.test(name)) return converted(text);
  if (!/\.json$/i.test(name)) return { source: text };
  const content = parseStored(text);
  if (!content && /"states"\s*:/.test(text) && /"N"\s*:/.test(text)) return converted(text);
  if (!content) throw new Error('it is not a project that this version of Brachis can read');
  return content.project;
}

type ResultFile = ReturnType<typeof readResultFile> & { name: string };

/** The open problem starts from a result that has all its states. Any other result is opened with its own problem. */
function openResult({ name, solution, inputs }: ResultFile, files: Project['files']): void {
  const states = useWorkbench.getState().outline?.states ?? [];
  const openOwn = (): void =>
    createProject({ source: inputs.source, params: { ...inputs.params }, files, solution });
  if (states.length === 0 || !states.every((state) => covers(solution, state))) return openOwn();
  startFrom(solution);
  const isOwn = inputs.source === useWorkbench.getState().project.source;
  notify({
    topic: `file-${name}`,
    tone: 'info',
    text: `This problem was solved starting from ${name}.`,
    action: isOwn ? undefined : { label: "Open the result's own problem", run: openOwn },
  });
}

function refuse(name: string, error: unknown): void {
  notify({ topic: `file-${name}`, tone: 'error', text: `${name} was not opened: ${messageOf(error)}.` });
}

/** The names by which the texts ask for a file. A browser gives only the last part of a path such as `data/d.csv`. */
function pathsTo(name: string, sources: readonly string[]): string[] {
  const quoted = sources.flatMap((source) =>
    Array.from(source.matchAll(/\(\s*"([^"#\n]+)|"([^"\n]+\.stl)"/gi), ([, table, mesh]) => table ?? mesh),
  );
  return [...new Set(quoted.filter((path) => path === name || path.endsWith(`/${name}`)))];
}

/** Each problem becomes a new project. Attachments and a result go with those problems, or with none to the open one. */
export async function openFiles(chosen: Iterable<File>): Promise<void> {
  const read: { name: string; text: string }[] = [];
  for (const file of [...chosen]) {
    try {
      read.push({ name: file.name, text: await textOf(file) });
    } catch (error) {
      refuse(file.name, error);
    }
  }
  const problems = read.filter(({ name }) => /\.ocp$/i.test(name)).map(({ text }) => text);
  const sources = problems.length > 0 ? problems : [useWorkbench.getState().project.source];
  const projects: Work[] = [];
  let result: ResultFile | undefined;
  const tables: [string, string][] = [];
  const robots: typeof read = [];
  for (const { name, text } of read) {
    const paths = pathsTo(name, sources);
    try {
      if (isRobot(name, text) && paths.length + problems.length === 0) robots.push({ name, text });
      // Of two paths that end alike, nothing says which this file is: each error has its own Attach button.
      else if (paths.length > 0 || isMeshName(name) || isRobot(name, text) || isTable(name, text))
        tables.push([paths.length === 1 ? paths[0] : name, text]);
      else if (RESULT.test(text.slice(0, 200))) result = { ...readResultFile(text), name };
      else projects.push(await projectIn(name, text));
    } catch (error) {
      refuse(name, error);
    }
  }
  const withTables = (project: Work): Work =>
    tables.length > 0 ? { ...project, files: { ...project.files, ...Object.fromEntries(tables) } } : project;
  const start = result && { solution: { ...result.solution, objective: undefined } };
  for (const project of projects) createProject(withTables({ ...project, ...start }));
  for (const { name, text } of robots) await openRobot(name, text, Object.fromEntries(tables));
  if (projects.length + robots.length > 0) return;
  if (tables.length > 0) edit(withTables(useWorkbench.getState().project));
  if (result) openResult(result, useWorkbench.getState().project.files);
}

export function chooseFiles(): void {
  const input = Object.assign(document.createElement('input'), { type: 'file', multiple: true });
  input.accept = '.ocp,.txt,.json,.yaml,.yml,.csv,.tsv,.xlsx,.xlsm,.dat,.eng,.pol,.prn,.tab,.out,.stl,.urdf';
  input.addEventListener('change', () => void openFiles(input.files ?? []));
  input.click();
}

/** Asks for a file, and attaches it by the name that the text uses, whatever its own. */
export function chooseAttachment(name: string): void {
  const { documentId } = useWorkbench.getState();
  const input = Object.assign(document.createElement('input'), { type: 'file' });
  input.addEventListener('change', () => {
    const [file] = input.files!;
    const attach = (text: string): void => {
      const now = useWorkbench.getState();
      if (now.documentId === documentId) edit({ files: { ...now.project.files, [name]: text } });
    };
    if (file) textOf(new File([file], name)).then(attach, (error: unknown) => refuse(file.name, error));
  });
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
    if (event.type === 'drop')
      droppedFiles(event.dataTransfer).then(openFiles, (error: unknown) => refuse('What was dropped', error));
  };
  window.addEventListener('dragover', intercept, true);
  window.addEventListener('drop', intercept, true);
}
