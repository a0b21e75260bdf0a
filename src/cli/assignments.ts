import { analyze } from '../language/analyze';
import type { Value } from '../result/result';
import { nest } from '../result/values';
import { refusal } from './refusal';

/** The smallest problem that lets the language itself evaluate a parameter. */
const HOST_PROBLEM = "time 0 to 1\nstate _x\n_x' = 0\n";

/** The values of `--set name=value` options. The last one for a name wins. */
export function parseAssignments(assignments: readonly string[], option = '--set'): Record<string, Value> {
  return Object.fromEntries(assignments.map((assignment) => parseAssignment(assignment, option)));
}

function parseAssignment(assignment: string, option: string): [string, Value] {
  const refuse = (reason: string): Error => refusal('brachis', `${option} ${assignment}: ${reason}`);
  const [, name, text] = /^\s*([^=\s]+)\s*=\s*(\S.*)$/s.exec(assignment) ?? [];
  if (!name) throw refuse(`expected name=value, as in ${option} g=9.81`);
  return [name, constantValue(text, refuse)];
}

/** The value of a constant expression of the language. */
export function constantValue(text: string, refuse: (reason: string) => Error): Value {
  const { model, diagnostics } = analyze(`${HOST_PROBLEM}param _value = ${text.replace(/\s/g, ' ')}`);
  if (!model) throw refuse(diagnostics.find(({ severity }) => severity === 'error')!.message);
  const [{ value, shape, range }, ...others] = model.parameters;
  if (range || others.length > 0) throw refuse('expected one value');
  return nest(value, shape);
}
