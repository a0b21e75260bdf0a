import { InputError } from '../../model/diagnostic';
import type { Draft } from './draft';
import { Translator } from './expressions';
import { textOf, type Item } from './item';
import { checkArguments, integerOf, parseTerm, type Call, type Term } from './syntax';

const PENALTIES = new Map(Object.entries({ squared_relu: '', huber: 'huber', smooth_relu: 'smooth_relu' }));
/** `check_nodally` needs no counterpart: `always` and `over` hold at the nodes too. */
const CONTINUOUS_OPTIONS = ['penalty', 'idx', 'check_nodally'];

interface Placed {
  condition: Term;
  scope?: string;
  options?: string[];
}

export function writeConstraint(draft: Draft, item: Item, nodes: number): void {
  const { condition, scope, options = [] } = place(parseTerm(textOf(item)), nodes);
  const translator = new Translator(draft, 'constraints', item);
  const text = translator.condition(condition);
  const clause = options.length > 0 ? ` with ${options.join(', ')}` : '';
  draft.add(
    'constraints',
    `${scope ?? (translator.readsNodes ? 'require' : 'at nodes')}: ${text}${clause}`,
    item,
  );
}

/** Brachis finds convex and cross-node constraints by itself. */
function unmarked(term: Term): Term {
  while (term.kind === 'call' && ['.convex', 'crossnodeconstraint'].includes(term.name)) {
    checkArguments(term, 1, 1);
    term = term.args[0];
  }
  return term;
}

function place(marked: Term, nodes: number): Placed {
  const term = unmarked(marked);
  if (term.kind !== 'call' || term.args.length === 0) return { condition: term };
  const condition = unmarked(term.args[0]);
  const listed = (): number[] =>
    term.args.slice(1).flatMap((arg) => (arg.kind === 'list' ? arg.items : [arg]).map(integerOf));
  switch (term.name) {
    case '.at':
    case 'nodalconstraint': {
      checkArguments(term, 2, Infinity);
      const at = listed();
      return { condition, scope: at.length === 1 ? `at ${at[0]}` : `at [${at.join(', ')}]` };
    }
    case '.over':
    case 'ctcs':
    case 'always': {
      checkArguments(term, term.name === '.over' ? 2 : 1, term.name === 'ctcs' ? 1 : 3, CONTINUOUS_OPTIONS);
      const ends = term.args.length > 1 ? listed() : [0, nodes];
      if (ends.length !== 2) throw new InputError('Expected a first and a last node');
      // OpenSCvx lets a window end at N, one past the last node.
      const last = ends[1] === nodes ? nodes - 1 : ends[1];
      const scope = ends[0] === 0 && last === nodes - 1 ? 'always' : `over ${ends[0]}..${last}`;
      return { condition, scope, options: optionsOf(term) };
    }
    default:
      return { condition: term };
  }
}

function optionsOf({ named }: Call): string[] {
  const options: string[] = [];
  const [written, group] = [named.get('penalty'), named.get('idx')];
  if (written) {
    const penalty = written.kind === 'string' ? PENALTIES.get(written.text) : undefined;
    if (penalty === undefined)
      throw new InputError(`The penalty must be one of ${[...PENALTIES.keys()].join(', ')}`);
    if (penalty) options.push(`penalty = ${penalty}`);
  }
  if (group && !(group.kind === 'name' && group.text === 'None'))
    options.push(`group = "${integerOf(group)}"`);
  return options;
}
