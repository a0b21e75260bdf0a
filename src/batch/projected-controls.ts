import { Resampler, type Side } from '../analysis/resampling/resampler';
import type { Model, Quantity } from '../model/model';
import { factorOf } from '../model/units';
import type { Result } from '../result/result';
import { nest } from '../result/values';
import type { Params } from './ends';

/** The controls that a solve projected onto `always:` equalities, which are not straight between its nodes. */
export class ProjectedControls {
  private compiled?: { resampler: Resampler; controls: Quantity[] };
  private followed?: Result;

  /** The model is the one that was solved. */
  constructor(private readonly model: Model) {}

  /** In the result's units. Empty if it has none. */
  at(result: Result, time: number, side: Side): Params {
    if (!result.projected) return {};
    const { resampler, controls } = (this.compiled ??= this.compile(result.projected));
    if (result !== this.followed) resampler.follow((this.followed = result));
    const values = resampler.at(time, side);
    let offset = 0;
    return Object.fromEntries(
      controls.flatMap((control) => {
        const [from, to] = [offset, (offset += control.elements.length)];
        const own = values.slice(from, to).map((value) => value / factorOf(control));
        return resampler.lost.slice(from, to).some(Boolean) ? [] : [[control.name, nest(own, control.shape)]];
      }),
    );
  }

  private compile(names: readonly string[]): NonNullable<ProjectedControls['compiled']> {
    const controls = this.model.quantities.filter(
      ({ name, kind }) => kind === 'control' && names.includes(name),
    );
    const roots = controls.flatMap(({ elements }) => elements);
    return { controls, resampler: new Resampler(this.model, { roots, order: 0, isProjected: true }) };
  }
}
