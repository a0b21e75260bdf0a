import { InputError } from '../model/diagnostic';
import type { Snapshot, Value } from '../result/result';

/** A named quantity at a node; a negative node counts from the end. A variable is the same at every node. */
export function valueAt(result: Pick<Snapshot, 'variables' | 'nodes'>, name: string, node: number): Value {
  const { variables, nodes } = result;
  const count = nodes.time.length;
  if (!Number.isInteger(node) || node < -count || node >= count)
    throw new InputError(`There is no node ${node}. The nodes are 0 to ${count - 1}, or ${-count} to -1.`);
  if (Object.hasOwn(nodes.values, name)) return nodes.values[name].at(node)!;
  if (Object.hasOwn(variables, name)) return variables[name];
  const names = [...Object.keys(variables), ...Object.keys(nodes.values)];
  throw new InputError(`The result has no "${name}". It has ${names.join(', ')}.`);
}
