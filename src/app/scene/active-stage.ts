import type { Stage } from './stage';

/** The stage on screen, for exports and commands. Importing it does not load the graphics library. */
export const activeStage: { current?: Stage } = {};
