import { scaledValue } from '../../result/units';
import { flatten } from '../../result/values';
import { timeText } from '../dates';
import { valueText } from '../format';
import { language } from './language-client';
import type { Description } from '../../editor/service';
import { between, blend, extent, timeAt } from '../series';
import { sensitivityNoise } from '../state/sensitivity';
import { useWorkbench } from '../state/store';
import { useView } from '../state/view';
import { displayed, displayIn, displayOf, displayText } from '../units';
import { placeOf } from './completion';
import type { languages } from './monaco';
import { LANGUAGE } from './syntax';

/** Only names, numbers and units go in, so nothing here needs escaping. */
const code = (text: string): { value: string } => ({ value: `\`\`\`${LANGUAGE}\n${text}\n\`\`\`` });

/** What the result on screen says of a name, if it answers this very text. */
function inSolution(name: string, source: string): string[] {
  const result = useWorkbench.getState().solved?.result;
  if (result?.inputs.source !== source) return [];
  const { variables, trajectory, multipliers } = result;
  const display = displayIn(result, name);
  const { size, suffix, per } = display;
  if (Object.hasOwn(variables, name))
    return [`In the solution: \`${displayText(displayed(variables[name], display), display, 7)}${suffix}\``];
  if (multipliers && Object.hasOwn(multipliers.parameters, name)) {
    return [
      `Sensitivity of the optimum: \`${valueText(scaledValue(multipliers.parameters[name], size), 4, sensitivityNoise(result, name) * size)}${per}\``,
    ];
  }
  if (!Object.hasOwn(trajectory.values, name)) return [];
  const samples = trajectory.values[name].map((value) => displayed(value, display));
  const [least, most] = extent(flatten(samples));
  const at = (cursor: number): string => {
    const time = timeAt(trajectory.time, cursor);
    return `At t = ${timeText(result, time)}: \`${displayText(blend(samples, between(trajectory.time, time)), display, 4, 1e-7 * Math.max(-least, most))}${suffix}\``;
  };
  return [...new Set([0, useView.getState().cursor ?? 0, 1])]
    .map(at)
    .concat(`Between \`${displayText(least, display)}\` and \`${displayText(most, display)}${suffix}\``);
}

function heading({ role, name, shape, parameters, value, measured = {} }: Description): string {
  const display = displayOf(measured);
  const unit =
    display.unit && !display.isDate ? ` ${value === undefined ? 'unit ' : ''}${display.unit.name}` : '';
  const suffix = parameters ? `(${parameters.join(', ')})` : shape?.length ? `[${shape.join(', ')}]` : '';
  return `${role} ${name}${suffix}${value === undefined ? '' : ` = ${displayText(displayed(value, display), display, 7)}`}${unit}`;
}

export const hover: languages.HoverProvider = {
  async provideHover(model, position) {
    const source = model.getValue();
    const word = model.getWordAtPosition(position);
    const before = model.getLineContent(position.lineNumber).slice(0, (word?.startColumn ?? 1) - 1);
    if (!word || /#|"/.test(before.replace(/"[^"]*"/g, ''))) return undefined;
    const [own, entries] = await Promise.all([
      language().describe(source, placeOf(position), useWorkbench.getState().project.files),
      language().entries(),
    ]);
    if (own) {
      const facts = own.lastLine === Infinity ? inSolution(own.name, source) : [];
      return { contents: [code(heading(own)), { value: facts.join('  \n') }] };
    }
    const entry = entries.find(
      ({ name, snippet }) => name === word.word && (snippet !== undefined) === (before.trim() === ''),
    );
    return entry && { contents: [code(entry.signature), { value: entry.doc }] };
  },
};
