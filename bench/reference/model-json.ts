import type { Model } from '../../src/model/model';
import { topologicalOrder, type Expr } from '../../src/symbolic/expr';

/** A model as JSON, for the Python programs. Expressions become indices into one list. */
export function modelJson(model: Model): string {
  const roots: Expr[] = [];
  const text = JSON.stringify(model, (key, value: unknown) => {
    if (['graph', 'origins', 'quantities', 'scene'].includes(key)) return undefined;
    if (!(value instanceof Object && 'op' in value)) return value;
    roots.push(value as Expr);
    return (value as Expr).id;
  });
  const nodes = topologicalOrder(roots).map(({ id, op, args, value, table }) => ({
    id,
    op,
    args: args.map((arg) => arg.id),
    value: String(value),
    table: table && [...table],
  }));
  return `{"model": ${text}, "nodes": ${JSON.stringify(nodes)}}`;
}
