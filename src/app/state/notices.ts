import { create } from 'zustand';

export interface Notice {
  /** A notice replaces the one with the same topic. */
  topic: string;
  /** Errors and offers stay until they are dismissed; the others go by themselves. */
  tone: 'info' | 'offer' | 'error';
  text: string;
  action?: { label: string; run(): void };
  /** Shown in a field, for the user to copy. */
  copyable?: string;
}

const INFO_MS = 4000;
const INFO_WITH_ACTION_MS = 12000;

export const useNotices = create<{ notices: Notice[] }>(() => ({ notices: [] }));

function remove(unwanted: (notice: Notice) => boolean): void {
  const { notices } = useNotices.getState();
  if (notices.some(unwanted)) useNotices.setState({ notices: notices.filter((notice) => !unwanted(notice)) });
}

export function dismiss(topic: string): void {
  remove((notice) => notice.topic === topic);
}

export function notify(notice: Notice): void {
  dismiss(notice.topic);
  useNotices.setState(({ notices }) => ({ notices: [...notices, notice] }));
  if (notice.tone === 'info') {
    setTimeout(() => remove((other) => other === notice), notice.action ? INFO_WITH_ACTION_MS : INFO_MS);
  }
}
