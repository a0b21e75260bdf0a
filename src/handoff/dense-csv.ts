import { atRate } from '../analysis/resampling/at-rate';
import { isDiscrete } from '../analysis/declared';
import { resultToCsv } from '../formats/csv';
import type { Model } from '../model/model';
import { figure, when } from '../model/wording';
import { statusWarnings, type Writer } from './exported';

/** With no rate, the rows are the result's own dense samples. */
export function denseCsv(model: Model): Writer {
  return (result, rate) => {
    const warnings = statusWarnings(result);
    if (rate === undefined) {
      const summary = `${result.trajectory.time.length} rows.`;
      return { content: resultToCsv(result, 'trajectory'), summary, warnings };
    }
    const { series, straight, straightFrom } = atRate(model, result, rate);
    if (isDiscrete(model)) warnings.push('Time is discrete, so the states are straight between the steps.');
    else if (straight.length > 0)
      warnings.push(
        `These are straight between the result's samples, as they depend on an integral, a sensitivity or an \`at_time\`: ${straight.join(', ')}.`,
      );
    if (straightFrom !== undefined)
      warnings.push(
        `The dynamics do not lead from one sample to the next${when(straightFrom)}. Wherever that is so, the states are straight.`,
      );
    return {
      content: resultToCsv({ ...result, trajectory: series }, 'trajectory'),
      summary: `${series.time.length} rows, at ${figure(rate, 6)} for each unit of time.`,
      warnings,
    };
  };
}
