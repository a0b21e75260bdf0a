import { Report } from '../language/report';
import type {
  Bounds,
  Condition,
  Expression,
  ExpressionOf,
  Placement,
  Sequence,
  Statement,
  StatementOf,
  Subscript,
  WrittenUnit,
} from '../language/syntax/ast';
import { parse } from '../language/syntax/parser';
import type { Span } from '../model/diagnostic';
import { escapedText, nameTex, upright } from './tex-text';

export const SECTIONS = ['objective', 'unknowns', 'dynamics', 'constraints', 'definitions'] as const;

export const HEADINGS: Record<Formula['section'], string> = {
  objective: 'Objective',
  unknowns: 'Over',
  dynamics: 'Dynamics',
  constraints: 'Subject to',
  definitions: 'Where',
};

export interface Formula {
  section: (typeof SECTIONS)[number];
  tex: string;
  span: Span;
}

const OPERATORS: Record<string, string> = {
  '<=': '\\le',
  '>=': '\\ge',
  '==': '=',
  '+': '+',
  '-': '-',
  and: '\\land',
  or: '\\lor',
  implies: '\\Rightarrow',
  until: '\\mathbin{\\mathcal{U}}',
};

/** How tightly an expression holds together. One looser than its place needs brackets. */
const Binding = { relation: 0, sum: 1, product: 2, power: 3, atom: 4 };

const bracketed = (tex: string): string => `\\left(${tex}\\right)`;

function bindingOf(e: Expression): number {
  if (e.kind === 'comparison' || e.kind === 'logic' || e.kind === 'not') return Binding.relation;
  if (e.kind === 'negate') return Binding.sum;
  if (e.kind === 'degrees' || e.kind === 'measure' || (e.kind === 'number' && String(e.value).includes('e')))
    return Binding.product;
  if (
    e.kind === 'call' &&
    ['integral', 'exp', 'square', 'sumsq', 'transpose', 'inv', 'dagger'].includes(e.callee.name)
  )
    return Binding.product;
  if (e.kind === 'call' && ['cross', 'dot', 'qmul'].includes(e.callee.name)) return Binding.sum;
  if (e.kind !== 'arithmetic') return Binding.atom;
  const { operator } = e.links[0];
  return operator === '^' ? Binding.power : '+-'.includes(operator) ? Binding.sum : Binding.product;
}

function within(e: Expression, binding: number): string {
  return bindingOf(e) < binding ? bracketed(tex(e)) : tex(e);
}

function arithmeticTex({ first, links }: ExpressionOf<'arithmetic'>): string {
  const [{ operator, operand }] = links;
  if (operator === '^') return `{${within(first, Binding.atom)}}^{${tex(operand)}}`;
  if ('+-'.includes(operator)) {
    return (
      within(first, Binding.sum) +
      links.map((link) => ` ${link.operator} ${within(link.operand, Binding.product)}`).join('')
    );
  }
  // A leading minus, and a whole numerator, need no brackets.
  let whole = operator === '/' || first.kind === 'negate' ? tex(first) : within(first, Binding.product);
  for (const link of links) {
    const factor = within(link.operand, link.operator === '/' ? Binding.relation : Binding.product);
    if (link.operator === '/') whole = `\\dfrac{${whole}}{${factor}}`;
    else whole += /^[{\d]*\d|^\\dfrac/.test(factor) ? ` \\cdot ${factor}` : ` \\, ${factor}`;
  }
  return whole;
}

function callTex({ callee: { name }, args }: ExpressionOf<'call'>): string {
  const written = args.map(tex);
  const [a, b] = written;
  const atom = (i: number, binding = Binding.atom): string =>
    bindingOf(args[i]) < binding ? bracketed(written[i]) : written[i];
  const at = (when: string): string =>
    args[0].kind === 'name' ? `${a}(${when})` : `\\left.${atom(0)}\\right|_{${when}}`;
  const special: Record<string, () => string> = {
    'sqrt 1': () => `\\sqrt{${a}}`,
    'abs 1': () => `\\left|${a}\\right|`,
    'norm 1': () => `\\left\\|${a}\\right\\|`,
    'norm 2': () => `\\left\\|${a}\\right\\|_{${b}}`,
    'sumsq 1': () => `\\left\\|${a}\\right\\|^2`,
    'square 1': () => `{${atom(0)}}^2`,
    'exp 1': () => `\\mathrm{e}^{${a}}`,
    'transpose 1': () => `{${atom(0)}}^\\top`,
    'inv 1': () => `{${atom(0)}}^{-1}`,
    'dagger 1': () => `{${atom(0)}}^\\dagger`,
    'dot 2': () => `${atom(0)} \\cdot ${atom(1)}`,
    'cross 2': () => `${atom(0)} \\times ${atom(1)}`,
    'qmul 2': () => `${atom(0)} \\otimes ${atom(1)}`,
    'integral 1': () => `\\int_{t_0}^{t_f} ${atom(0, Binding.product)} \\, dt`,
    'initial 1': () => at('t_0'),
    'final 1': () => at('t_f'),
    'at_time 2': () => at(b),
    'floor 1': () => `\\left\\lfloor ${a}\\right\\rfloor`,
  };
  const form = special[`${name} ${args.length}`];
  return form?.() ?? `\\mathop{${nameTex(name)}}\\mathopen{}${bracketed(written.join(', '))}`;
}

function subscriptTex(subscript: Subscript): string {
  if (subscript.kind === 'index') return tex(subscript.value);
  const { start, stop, step } = subscript;
  return [start, stop, ...(step ? [step] : [])].map((part) => (part ? tex(part) : '')).join('{:}');
}

function listTex({ items }: ExpressionOf<'list'>): string {
  const rows = items.map((item) => (item.kind === 'list' ? item.items.map(tex).join(' & ') : tex(item)));
  return `\\begin{bmatrix}${rows.join(' \\\\ ')}\\end{bmatrix}`;
}

function unitTex({ text }: WrittenUnit): string {
  const spelt = text
    .replace(/\^(?:\(([^)]*)\)|(-?[\d.]+))/g, '^{$1$2}')
    .replaceAll('*', '{\\cdot}')
    .replace(/[µμ]/g, '\\mu ')
    .replaceAll('Ω', '\\Omega ');
  return `\\mathrm{${spelt}}`;
}

/** A declared unit, after its statement. */
function inUnit(unit: WrittenUnit | undefined): string {
  return unit ? ` \\quad \\left[${unitTex(unit)}\\right]` : '';
}

function boundsTex({ lower, upper }: Bounds, name: string): string {
  const isOpen = (e: Expression): boolean => e.kind === 'number' && !Number.isFinite(e.value);
  if (isOpen(upper)) return `${name} \\ge ${tex(lower)}`;
  return `${isOpen(lower) ? '' : `${tex(lower)} \\le `}${name} \\le ${tex(upper)}`;
}

function tex(e: Expression): string {
  switch (e.kind) {
    case 'number':
      return String(e.value).replace(/e\+?(.*)/, ' \\times 10^{$1}');
    case 'imaginary':
      return `${e.value}\\mathrm{i}`;
    case 'name':
      return nameTex(e.name);
    case 'list':
      return listTex(e);
    case 'call':
      return callTex(e);
    case 'subscript':
      return `{${within(e.target, Binding.atom)}}_{${e.subscripts.map(subscriptTex).join(',')}}`;
    case 'negate':
      return `-${within(e.operand, Binding.product)}`;
    case 'degrees':
      return `{${within(e.operand, Binding.atom)}}^\\circ`;
    case 'measure':
      return `${e.operand.kind === 'negate' ? tex(e.operand) : within(e.operand, Binding.product)}\\,${unitTex(e.unit)}`;
    case 'prime':
      return `\\dot{${within(e.operand, Binding.atom)}}`;
    case 'not':
      return `\\lnot ${within(e.operand, Binding.atom)}`;
    case 'arithmetic':
      return arithmeticTex(e);
    case 'comparison':
    case 'logic':
      return (
        within(e.first, Binding.sum) +
        e.links
          .map(({ operator, operand }) => ` ${OPERATORS[operator]} ${within(operand, Binding.sum)}`)
          .join('')
      );
    case 'if':
      return `\\begin{cases}${tex(e.then)} & ${tex(e.condition)} \\\\ ${tex(e.otherwise)} & \\text{otherwise}\\end{cases}`;
    case 'string':
      return `\\text{${escapedText(e.value)}}`;
  }
}

function sequenceTex({ from, to }: Sequence): string {
  return to ? `${tex(from)}, \\ldots, ${tex(to)}` : tex(from);
}

function placementTex(placement: Placement): string {
  const words: Record<string, string> = {
    initial: '\\text{at } t_0',
    final: '\\text{at } t_f',
    always: '\\forall t',
    nodes: '\\text{at nodes}',
    require: '',
  };
  if (placement.kind === 'at' || placement.kind === 'over')
    return `\\text{${placement.kind} nodes } ${sequenceTex(placement.nodes)}`;
  if (placement.kind === 'eventually') {
    const { within } = placement;
    const when = within.kind === 'always' ? '' : placementTex(within).replace('\\forall', '');
    return `\\text{eventually} \\; ${when}`;
  }
  if (placement.kind === 'time') return `\\text{at } t = ${tex(placement.time)}`;
  if (placement.kind === 'during')
    return `\\forall t \\in \\left[${tex(placement.window.lower)}, ${tex(placement.window.upper)}\\right]`;
  return words[placement.kind] ?? `\\text{${placement.kind}}`;
}

function unknownTex({
  target,
  role,
  shape,
  bounds,
  isComplex,
  hold,
  impulse,
}: StatementOf<'unknown'>): string {
  const name = nameTex(target.name) + (role === 'variable' ? '' : '(t)');
  const space = `${name} \\in \\mathbb{${isComplex ? 'C' : 'R'}}^{${shape.map(tex).join(' \\times ')}}`;
  return [
    (!bounds || isComplex || shape.length > 0) && space,
    bounds && boundsTex(bounds, name),
    hold === 'constant' && '\\text{piecewise constant}',
    impulse && `\\text{an impulse at nodes } ${sequenceTex(impulse)}`,
  ]
    .filter(Boolean)
    .join(', \\quad ');
}

function conditionTex({ value, label }: Condition): string {
  return label ? `${tex(value)} \\quad \\text{(${escapedText(label)})}` : tex(value);
}

function qualified(body: readonly Statement[], qualifier: string): Formula[] {
  return body
    .flatMap(formulasOf)
    .map((formula) => ({ ...formula, tex: `${formula.tex} \\allowbreak\\quad ${qualifier}` }));
}

function formulasOf(statement: Statement): Formula[] {
  const { span } = statement;
  const one = (section: Formula['section'], text: string): Formula[] => [{ section, tex: text, span }];
  switch (statement.kind) {
    case 'objective':
      return one('objective', `\\text{${statement.sense}} \\quad ${tex(statement.value)}`);
    case 'epoch':
      return one('unknowns', `\\text{epoch} = ${tex(statement.value)}`);
    case 'time':
      return one(
        'unknowns',
        statement.start
          ? `${tex(statement.start)} \\le t \\le ${tex(statement.end)}`
          : `t_f - t_0 = ${tex(statement.end)}`,
      );
    case 'unknown':
      return one('unknowns', unknownTex(statement) + inUnit(statement.unit));
    case 'nodes': {
      const { count, adaptive } = statement;
      return count ? one('unknowns', `N = ${tex(count)} \\text{ ${adaptive ? 'adaptive ' : ''}nodes}`) : [];
    }
    case 'next':
      return one('dynamics', `{${nameTex(statement.target.name)}}_{k+1} = ${tex(statement.value)}`);
    case 'dynamics':
    case 'output':
      return one('dynamics', `\\dot{${nameTex(statement.target.name)}} = ${tex(statement.value)}`);
    case 'jump':
      return one('dynamics', `{${nameTex(statement.target.name)}}^{+} = ${tex(statement.value)}`);
    case 'constraints':
      return one(
        'constraints',
        `${statement.conditions.map(conditionTex).join(', \\allowbreak\\quad ')} \\allowbreak\\qquad ${placementTex(statement.placement)}`,
      );
    case 'const':
    case 'param':
    case 'let': {
      const unit = 'unit' in statement ? statement.unit : undefined;
      return one('definitions', `${nameTex(statement.target.name)} = ${tex(statement.value)}${inUnit(unit)}`);
    }
    case 'fn':
      return one(
        'definitions',
        `${nameTex(statement.target.name)}(${statement.parameters.map(({ name }) => nameTex(name)).join(', ')}) = ${tex(statement.body)}`,
      );
    case 'for':
      return qualified(
        statement.body,
        `\\forall\\, ${nameTex(statement.target.name)} \\in ${sequenceTex(statement.sequence)}`,
      );
    case 'phase':
      return qualified(statement.body, `(${upright(statement.name.name)})`);
    default:
      return [];
  }
}

/** The statements that parse, as LaTeX, in the order of the text. */
export function typeset(source: string): Formula[] {
  return parse(source, new Report()).flatMap(formulasOf);
}
