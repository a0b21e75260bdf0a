import type { ExportTarget } from '../../../workers/study-service';
import { downloadProject } from '../download';
import { activeEditor } from '../editor/active-editor';
import { exportProblem, TARGETS } from '../export/problem';
import { STARTER } from '../help/tutorial';
import { activeStage } from '../scene/active-stage';
import { createProject, visitExample } from '../state/documents';
import { chooseFiles } from '../state/files';
import { togglePlayback } from '../state/playback';
import { prefer, usePreferences } from '../state/preferences';
import { toggleReplay } from '../state/replay';
import { scheduler } from '../state/session';
import { shareEmbedding, shareLink } from '../state/sharing';
import { currentWork, useWorkbench } from '../state/store';
import { openDialog, togglePin, useView } from '../state/view';
import { toggleTheme } from '../theme/theme';
import { keepAsGuess } from '../state/optima';

export interface Command {
  label: string;
  /** With Ctrl, or ⌘ on a Mac. */
  key?: string;
  run(): void;
}

/** `addExampleCommands` adds to it. */
export const COMMANDS: Command[] = [
  { label: 'Solve from the guess', key: 'Enter', run: () => scheduler.solve() },
  { label: 'Stop solving', key: '.', run: () => scheduler.cancel() },
  { label: 'Step one iteration', run: () => scheduler.step() },
  { label: 'Solve as you type: on or off', run: () => prefer({ live: !usePreferences.getState().live }) },
  { label: 'Format the text', run: () => activeEditor.run?.('editor.action.formatDocument') },
  { label: 'Play or pause the trajectory', run: togglePlayback },
  { label: 'Replay the iterations', run: toggleReplay },
  { label: 'Fit the scene to the view', run: () => activeStage.current?.fit() },
  { label: 'Pin or unpin this result', run: togglePin },
  { label: 'Use this answer as the guess', run: keepAsGuess },
  { label: 'New project', run: () => createProject({ source: STARTER }) },
  { label: 'Projects…', run: () => openDialog('projects') },
  { label: 'Open files…', key: 'o', run: chooseFiles },
  { label: 'Save to a file', key: 's', run: () => downloadProject(currentWork()) },
  ...Object.entries(TARGETS).map(([target, { label }]) => ({
    label: `Export the problem to ${label}`,
    run: () => exportProblem(target as ExportTarget),
  })),
  { label: 'Copy a link', run: () => void shareLink() },
  { label: 'Copy HTML for embedding', run: () => void shareEmbedding() },
  { label: 'Export…', key: 'e', run: () => openDialog('export') },
  { label: 'Show the mathematics', run: () => useView.setState({ side: 'math' }) },
  {
    label: 'Show the analyses: fly it, multi-start, gradients, simulation, LQR, responses',
    run: () => useView.setState({ side: 'analysis' }),
  },
  {
    label: 'Show the batches: sweep, Monte Carlo, predictive control',
    run: () => useView.setState({ side: 'batch' }),
  },
  { label: 'Show the tutorial and the reference', run: () => useView.setState({ side: 'guide' }) },
  { label: 'Switch between the light and dark themes', run: toggleTheme },
  { label: 'Commands…', key: 'k', run: () => openDialog('commands') },
];

export async function addExampleCommands(): Promise<void> {
  const { EXAMPLES } = await import('../examples');
  COMMANDS.push(
    ...EXAMPLES.map(({ name, title }): Command => ({
      label: `Example: ${title}`,
      run: (): void => visitExample(name),
    })),
  );
}

const ON_MAC = /Mac|iP(hone|ad)/.test(navigator.userAgent);

export function shortcutText(key: string): string {
  return (ON_MAC ? '⌘' : 'Ctrl+') + key[0].toUpperCase() + key.slice(1);
}

/** Listens ahead of the editor, so that the keys mean the same everywhere. */
export function listenForShortcuts(): void {
  const listener = (event: KeyboardEvent): void => {
    // In the editor, Escape may be meant for a list of completions.
    if (
      event.key === 'Escape' &&
      !(event.target as Element).closest('dialog, .monaco-editor, input[type=text]')
    )
      useView.setState({ filled: undefined });
    const held = (ON_MAC ? event.metaKey : event.ctrlKey) && !event.altKey && !event.shiftKey;
    const command = held ? COMMANDS.find(({ key }) => key === event.key) : undefined;
    // In the editor, Ctrl+. opens the quick fixes, unless there is a solve to stop.
    if (!command || (command.key === '.' && !useWorkbench.getState().busy)) return;
    event.preventDefault();
    event.stopPropagation();
    command.run();
  };
  window.addEventListener('keydown', listener, true);
}
