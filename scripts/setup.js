// Takes a fresh clone to a built one. `npm start` and `npm test` run it first.
import { ensureInstalled } from './install.js';
import { npm } from './run.js';

ensureInstalled();
npm(['run', 'build']);
