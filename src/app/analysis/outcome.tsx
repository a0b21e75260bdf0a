import { useEffect, type ReactNode } from 'react';
import type { Status } from '../../result/result';
import { download, fileStem } from '../download';
import { useWorkbench } from '../state/store';
import { useView, type Overlay } from '../state/view';

/** Puts it in the scene and the charts, in place of any other. */
export function useOverlay(overlay: Overlay): void {
  useEffect(() => {
    useView.setState({ overlay });
    return (): void => {
      if (useView.getState().overlay === overlay) useView.setState({ overlay: undefined });
    };
  }, [overlay]);
}

/** Such as "9 optimal, 2 infeasible". */
export function tallyOf(solves: readonly { status: Status }[]): string {
  const counts = new Map<Status, number>();
  for (const { status } of solves) counts.set(status, (counts.get(status) ?? 0) + 1);
  return [...counts]
    .sort(([, a], [, b]) => b - a)
    .map(([status, count]) => `${count} ${status}`)
    .join(', ');
}

export function SaveButton({
  label,
  ending,
  text,
}: {
  label: string;
  ending: string;
  text(): string;
}): ReactNode {
  return (
    <button
      type="button"
      onClick={() => download(fileStem(useWorkbench.getState().project.source) + ending, text())}
    >
      {label}
    </button>
  );
}
