import { defineConfig } from '@playwright/test';

const UNWANTED = [
  // Even when headless, Chromium would start pages of its own for each test's window.
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
  'WebUIOmniboxFullPopup',
  'PreloadTopChromeWebUI',
  'InitialWebUI',
  // This switch replaces Playwright's. These are those of its features that bear on our tests or use the network.
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsUpgrades',
  'PaintHolding',
  'ThirdPartyStoragePartitioning',
  'AimEnabled',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PreconnectToSearch',
];

/** The tests run on the built page: `npm test` builds it and finds a browser. */
export default defineConfig({
  testDir: 'e2e',
  // One test waits while the other draws. More would only share the cores, as there may be no graphics card.
  workers: 2,
  fullyParallel: true,
  // These only catch hangs.
  timeout: 180_000,
  expect: { timeout: 60_000 },
  forbidOnly: true,
  reporter: 'list',
  use: {
    viewport: { width: 1280, height: 720 },
    actionTimeout: 60_000,
    // Otherwise each example would first replay its iterations.
    contextOptions: { reducedMotion: 'reduce' },
    serviceWorkers: 'block',
    permissions: ['clipboard-read', 'clipboard-write'],
    launchOptions: {
      executablePath: process.env.BRACHIS_BROWSER,
      args: [`--disable-features=${UNWANTED.join()}`],
    },
  },
});
