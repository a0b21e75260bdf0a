import { analyze } from '../language/analyze';
import { Report } from '../language/report';
import { parseText } from '../language/syntax/parser';
import type { Model, Parameter } from '../model/model';
import type { Measured } from '../model/units';
import type { Value } from '../result/result';
import { nest } from '../result/values';
import { refusal } from './refusal';

/** The smallest problem that lets the language itself evaluate a parameter. */
const HOST_PROBLEM = "time 0 to 1\nstate _x\n_x' = 0\n";
const BARE_DATE = /\d{4}-\d\d?-\d\d?([T ]\d\d:[\d:.]+Z?)?/g;

/** The values of `--set name=value` options. The last one for a name wins. */
export function parseAssignments(
  assignments: readonly string[],
  model?: Model,
  option = '--set',
): Record<string, Value> {
  return Object.fromEntries(assignments.map((assignment) => parseAssignment(assignment, model, option)));
}

function parseAssignment(assignment: string, model: Model | undefined, option: string): [string, Value] {
  const refuse = (reason: string): Error => refusal('brachis', `${option} ${assignment}: ${reason}`);
  const [, name, text] = /^\s*([^=\s]+)\s*=\s*(\S.*)$/s.exec(assignment) ?? [];
  if (!name) throw refuse(`expected name=value, as in ${option} g=9.81`);
  return [name, constantValue(text, refuse, model && subjectOf(model, name))];
}

/** What a target such as `g`, `gates[2]` or `initial(v)` gives a value to. */
export function subjectOf(
  { parameters, quantities }: Model,
  target: string,
): (Measured & { name: string }) | undefined {
  const name = target.replace(/^(?:initial|final)\((.*)\)/, '$1').replace(/\[.*/, '');
  return [...parameters, ...quantities].find((subject) => subject.name === name);
}

/** The value of a constant expression of the language. One with a unit is given in the subject's, or else in SI. */
export function constantValue(
  text: string,
  refuse: (reason: string) => Error,
  subject?: Measured & { name: string },
): Value {
  // Otherwise 2026-11-01 would be a subtraction.
  const dated = subject?.date && !text.includes('"') ? text.replace(BARE_DATE, 'date("$&")') : text;
  const line = `param _value = ${dated.replace(/\s/g, ' ').replace(/#.*/, '')}`;
  const parameterOf = (clause: string): Parameter => {
    const { model, diagnostics } = analyze(HOST_PROBLEM + line + clause);
    const error = diagnostics.find(({ severity }) => severity === 'error');
    if (!model) throw refuse(error!.message.replace('_value', () => subject?.name ?? 'the value'));
    const [parameter, ...others] = model.parameters;
    if (parameter.range || others.length > 0) throw refuse('expected one value');
    return parameter;
  };
  const written = parameterOf('');
  if (written.unit?.declared) throw refuse('write the unit after the number, as in 72 km/h');
  const { units, words } = parseText(line, new Report());
  const hasUnit = units.length > 0 || words.has('deg') || written.date;
  if (subject && !subject.unit && written.unit && !['rad', '1'].includes(written.unit.name))
    throw refuse(`${subject.name} has no unit`);
  const { value, shape } = hasUnit && subject?.unit ? parameterOf(` unit ${subject.unit.name}`) : written;
  return nest(value, shape);
}
