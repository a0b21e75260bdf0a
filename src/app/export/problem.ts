import type { ExportTarget } from '../../../workers/study-service';
import type { Diagnostic } from '../../model/diagnostic';
import { startJob } from '../analysis/job';
import { download, fileStem } from '../download';
import { dismiss, notify } from '../state/notices';
import { useWorkbench } from '../state/store';

const MOST_LISTED = 5;

/** The writers stay in the worker, as they would double the page's first download. */
export const TARGETS: Record<ExportTarget, { label: string; note: string; ending: string }> = {
  casadi: { label: 'CasADi', note: 'Python script', ending: '-casadi.py' },
  openscvx: { label: 'OpenSCvx', note: 'Python script', ending: '-openscvx.py' },
  latex: { label: 'LaTeX', note: 'the mathematics', ending: '.tex' },
};

function listed(diagnostics: readonly Diagnostic[]): string {
  const lines = diagnostics.slice(0, MOST_LISTED).map(({ span, message }) => `Line ${span.line}: ${message}`);
  if (diagnostics.length > MOST_LISTED) lines.push(`And ${diagnostics.length - MOST_LISTED} more.`);
  return lines.join('\n');
}

/** Saves the problem for another tool, and says what that tool cannot express. */
export function exportProblem(target: ExportTarget): void {
  const { source, files } = useWorkbench.getState().project;
  const { label, ending } = TARGETS[target];
  const say = (text: string): void => notify({ topic: 'export', tone: 'error', text });
  const refuse = (reason: string): void => say(`The problem could not be exported to ${label}.\n${reason}`);
  dismiss('export');
  startJob(
    (service) => service.exportProblem({ source, files }, target),
    (answer) => {
      if ('error' in answer) return refuse(answer.error);
      const { text, diagnostics } = answer.value;
      if (text === undefined)
        return refuse(listed(diagnostics.filter(({ severity }) => severity === 'error')));
      download(fileStem(source) + ending, text);
      if (diagnostics.length > 0)
        say(`The export to ${label} differs from the problem.\n${listed(diagnostics)}`);
    },
  );
}
