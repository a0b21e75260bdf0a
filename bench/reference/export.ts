// Prints a problem's model as JSON, for collocation.py. Expressions become indices into one list.
import { readFileSync } from 'node:fs';
import { analyze } from '../../src/language/analyze';
import { topologicalOrder, type Expr } from '../../src/symbolic/expr';

const { model, diagnostics } = analyze(readFileSync(process.argv[2], 'utf8'));
if (!model) throw new Error(diagnostics.map(({ span, message }) => `${span.line}: ${message}`).join('\n'));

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
console.log(`{"model": ${text}, "nodes": ${JSON.stringify(nodes)}}`);
