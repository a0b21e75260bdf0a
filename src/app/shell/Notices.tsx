import type { ReactNode } from 'react';
import { dismiss, useNotices, type Notice } from '../state/notices';
import { IconButton } from './IconButton';
import { Prose } from './Prose';

function act({ topic, tone, action }: Notice): void {
  if (tone !== 'error') dismiss(topic);
  action!.run();
}

export function Notices(): ReactNode {
  const notices = useNotices((state) => state.notices);
  return (
    <div className="notices" aria-live="polite">
      {notices.map((notice) => (
        <div
          key={notice.topic}
          className={`notice ${notice.tone}`}
          role={notice.tone === 'error' ? 'alert' : undefined}
        >
          <p>
            <Prose text={notice.text} />
          </p>
          {notice.copyable && (
            <input
              readOnly
              aria-label="Text to copy"
              value={notice.copyable}
              onFocus={(event) => event.target.select()}
            />
          )}
          {notice.action && <button onClick={() => act(notice)}>{notice.action.label}</button>}
          <IconButton icon="close" label="Dismiss" onClick={() => dismiss(notice.topic)} />
        </div>
      ))}
    </div>
  );
}
