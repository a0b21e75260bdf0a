import type { Settings } from '../../model/settings';
import type { Verdict } from '../../verify/verdict';
import type { Formulation } from './formulation';
import type { Step } from './step';
import { DEFAULTS } from './weights';

const TIGHTENING = 100;
const MAX_TIGHTENINGS = 6;
/** The subproblem resolves no less virtual control than this. */
const LEAST_VIRTUAL = 1e-10;
const MOST_STEPS = 16;

/** PTR's stopping test. The defaults are far looser than the check, so those that were not set give way to it. */
export class Stopping {
  private readonly thresholds: Required<Pick<Settings, 'ep_tr' | 'ep_vc' | 'ep_vb'>>;
  private readonly settings: Settings;
  private tightenings = 0;

  constructor(private readonly form: Formulation) {
    this.settings = form.nlp.program.model.settings;
    const { ep_tr = DEFAULTS.ep_tr, ep_vc = DEFAULTS.ep_vc, ep_vb = DEFAULTS.ep_vb } = this.settings;
    this.thresholds = { ep_tr, ep_vc, ep_vb };
  }

  isMet({ J_tr, J_vc, J_vb }: Step): boolean {
    const { ep_tr, ep_vc, ep_vb } = this.thresholds;
    return J_tr < ep_tr && J_vc < ep_vc && J_vb < ep_vb;
  }

  /** After a failed check. Returns false when there is no more to try. */
  tighten(verdict: Verdict): boolean {
    if (++this.tightenings > MAX_TIGHTENINGS) return false;
    const { form, thresholds, settings } = this;
    const { accuracy } = form.nlp;
    const open = (['ep_tr', 'ep_vc', 'ep_vb'] as const).filter((key) => settings[key] === undefined);
    const { penalties } = form.augmented;
    const broken = verdict.findings.some(({ passed }) => !passed);
    const loose = [...penalties.keys()].filter((j) => broken && penalties[j].tolerance === undefined);
    for (const j of loose) form.setTolerance(j, form.toleranceOf(j) / TIGHTENING);
    for (const key of open)
      thresholds[key] = Math.max(thresholds[key] / TIGHTENING, key === 'ep_tr' ? 0 : LEAST_VIRTUAL);
    // By now the fault may be a feature that the integrator's stages step over.
    if (this.tightenings > 2) accuracy.minSteps = Math.min(2 * accuracy.minSteps, MOST_STEPS);
    return open.length + loose.length > 0;
  }
}
