import type { Model } from '../../model/model';
import { exportCasadi } from './casadi';
import { exportLatex } from './latex';
import { exportOpenscvx } from './openscvx';
import { withSettledGuesses } from './settled-guesses';
import type { Exported } from './shortfalls';

interface Target {
  label: string;
  ending: string;
  write(model: Model): Exported;
}

/** What a problem can be exported as. */
export const EXPORTS = {
  casadi: {
    label: 'CasADi',
    ending: '.py',
    write: (model: Model): Exported => exportCasadi(withSettledGuesses(model)),
  },
  openscvx: {
    label: 'OpenSCvx',
    ending: '.py',
    write: (model: Model): Exported => exportOpenscvx(withSettledGuesses(model)),
  },
  latex: { label: 'LaTeX', ending: '.tex', write: exportLatex },
} satisfies Record<string, Target>;
