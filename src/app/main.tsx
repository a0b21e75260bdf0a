import '@fontsource-variable/inter/wght.css';
import '@fontsource-variable/jetbrains-mono/wght.css';
import { createRoot } from 'react-dom/client';
import { App } from './shell/App';
import { addExampleCommands, listenForShortcuts } from './shell/commands';
import { watchAppraisal } from './state/appraisal';
import { EMBEDDED, followLocation } from './state/documents';
import { acceptDroppedFiles } from './state/files';
import { watchOptima } from './state/optima';
import { watchReplay } from './state/replay';
import './styles/base.css';
import './styles/layout.css';
import './styles/panels.css';
import './styles/views.css';
import './styles/studies.css';
import './styles/dialogs.css';
import { followSystemTheme } from './theme/theme';

/** The copy for offline use is fetched once the page's own files have had the network. */
const OFFLINE_DELAY_MS = 4000;

// First, so that the solver loads while the page is being drawn.
followLocation();
watchOptima();
watchReplay();
watchAppraisal();
followSystemTheme();
createRoot(document.getElementById('root')!).render(<App />);

if (!EMBEDDED) {
  listenForShortcuts();
  // The other commands work without them.
  addExampleCommands().catch(() => {});
  acceptDroppedFiles();
}
if (!EMBEDDED && import.meta.env.PROD && 'serviceWorker' in navigator) {
  // Where this is refused, the page works as before, online.
  setTimeout(
    () => void navigator.serviceWorker.register('service-worker.js').catch(() => {}),
    OFFLINE_DELAY_MS,
  );
}
