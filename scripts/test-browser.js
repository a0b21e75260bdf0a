// Runs the browser tests on the built page. Arguments go to Playwright.
import { findBrowser } from './find-browser.js';
import { npm } from './run.js';

const browser = await findBrowser();
console.log(`Browser: ${browser}`);
npm(['exec', '--no', '--', 'playwright', 'test', ...process.argv.slice(2)], { BRACHIS_BROWSER: browser });
