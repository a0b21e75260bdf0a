import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { problemFiles } from '../../../tests/support/problem-files';
import type { Model } from '../../model/model';
import { symbolsIn, topologicalOrder, type Expr } from '../../symbolic/expr';
import { analyze } from '../analyze';
import { BUILTIN_VALUES, BUILTINS } from '../builtins';
import { KEYWORDS } from '../keywords';
import { LIMITS, limitMessage, type Limit } from '../limits';
import { BASE, modelOf } from './support';

const lines = (count: number, line: (k: number) => string): string =>
  Array.from({ length: count }, (_, k) => line(k)).join('\n');

describe('limits', () => {
  test.each<[Limit, string, string]>([
    ['text', 'a long comment', '#'.repeat(LIMITS.text.most)],
    ['name', 'a long name', `const ${'a'.repeat(101)} = 1`],
    ['nesting', 'brackets', `let a = ${'('.repeat(50_000)}1${')'.repeat(50_000)}`],
    ['nesting', 'signs', `let a = ${'-'.repeat(50_000)}1`],
    ['nesting', 'powers', `let a = ${'x^'.repeat(50_000)}1`],
    ['nesting', 'indices', `let a = x${'[:]'.repeat(50_000)}`],
    ['nesting', 'blocks', `${'for k in 0..0 {\n'.repeat(5000)}${'}\n'.repeat(5000)}`],
    [
      'expansion',
      'a chain of functions',
      `fn f0(a) = a\n${lines(5000, (k) => `fn f${k + 1}(a) = f${k}(a)`)}\nlet a = f5000(x)`,
    ],
    [
      'work',
      'functions that double',
      `fn f0(a) = a\n${lines(60, (k) => `fn f${k + 1}(a) = f${k}(f${k}(a))`)}\nlet a = f60(x)`,
    ],
    ['work', 'a product of large matrices', 'const A = ones(300, 300) @ ones(300, 300)'],
    ['passes', 'nested loops', 'for i in 0..999 { for j in 0..999 { } }'],
    ['array', 'a large array', 'const A = zeros(1e9)'],
    ['array', 'a large broadcast', 'const A = ones(9000, 1) + ones(9000)'],
    ['array', 'a large axis beside an empty one', 'const A = zeros(1e9, 0)'],
    ['axes', 'many axes', 'const A = [[[[[[[[[1]]]]]]]]]'],
    ['graph', 'many operations', `variable p[4000]\nlet a = ${'sin('.repeat(60)}p${')'.repeat(60)}`],
    ['nodes', 'many nodes', 'nodes 10001'],
    [
      'expansion',
      'a chain of rates',
      `let a0 = x\n${lines(3000, (k) => `let a${k + 1} = a${k}'`)}\nalways: a3000 <= 1`,
    ],
    ['work', 'a long polynomial of many numbers', 'const a = polynomial(ones(90000), ones(90000))'],
    ['subsystems', 'many subsystems', 'const a = partial_trace([1, 0], concat(2, ones(90000)), 0)'],
    ['phases', 'many phases', lines(101, (k) => `phase p${k} { }`)],
    ['unknowns', 'many unknowns', 'control w[5000]'],
  ])('%s: %s', (limit, _, text) => {
    expect(analyze(BASE + text).diagnostics[0].message).toContain(limitMessage(limit));
  });

  test('only so many errors are reported', () => {
    expect(analyze(lines(10_000, () => '?')).diagnostics).toHaveLength(LIMITS.errors.most);
  });

  test('long sums and long chains of names are within them', () => {
    const chain = lines(10_000, (k) => `let a${k + 1} = sin(a${k})`);
    const model = modelOf(
      `${BASE}let a0 = x${' + u'.repeat(20_000)}\n${chain}\nminimize final(a10000 * initial(x))`,
    );
    expect(topologicalOrder([model.objective!.expr]).length).toBeGreaterThan(30_000);
  });
});

/** Each expression may use only the symbols that model.ts allows to its kind. */
function expectWellFormed(model: Model): void {
  const of = (...lists: { symbol: Expr }[][]): Expr[] => lists.flat().map(({ symbol }) => symbol);
  const uses = (roots: (Expr | undefined)[], ...allowed: Expr[][]): void => {
    const known = new Set([...model.parameters.flatMap(({ symbols }) => symbols), ...allowed.flat()]);
    expect([...symbolsIn(roots.filter((e) => e !== undefined))].filter((s) => !known.has(s))).toEqual([]);
  };
  const unknowns = [...model.states, ...model.controls, ...model.variables];
  const instant = [...of(unknowns), model.time, model.tau];
  const global = of(model.variables, model.samples, model.integrals);
  uses(unknowns.flatMap(({ lower, upper, scale }) => [lower, upper, scale]));
  uses(
    unknowns.map(({ guess }) => guess),
    [model.time, model.tau],
  );
  for (const { start, end, dynamics } of model.phases) {
    expect(dynamics).toHaveLength(model.states.length);
    uses([start, end], of(model.variables));
    uses(
      dynamics.map(({ rate }) => rate),
      instant,
    );
  }
  for (const { scope, rows } of model.constraints) {
    uses(
      rows.flatMap(({ left, right }) => [left, right]),
      scope.kind === 'global' ? global : instant,
    );
  }
  uses(
    [...model.samples.map(({ expr }) => expr), ...model.integrals.map(({ integrand }) => integrand)],
    instant,
  );
  uses([model.objective?.expr], global);
  uses(
    model.controls.map(({ leaning }) => leaning),
    instant,
  );
  const { outputs, samples, integrals } = model.afterwards;
  uses(
    [
      ...model.quantities.flatMap(({ elements }) => elements),
      ...model.scene.flatMap(({ args }) => args.flat()),
      ...outputs.flatMap(({ rates }) => rates),
      ...samples.map(({ expr }) => expr),
      ...integrals.map(({ integrand }) => integrand),
    ],
    instant,
    global,
    of(outputs, samples, integrals),
  );
}

function expectModelOrError(source: string): void {
  const { model, diagnostics } = analyze(source);
  const text = source.split(/\r\n?|\n/);
  for (const { message, span } of diagnostics) {
    expect(message).not.toMatch(/Internal error|undefined|\[object/);
    expect(span.column).toBeGreaterThanOrEqual(1);
    expect(span.endLine - span.line || span.endColumn - span.column).toBeGreaterThanOrEqual(0);
    expect(span.endColumn).toBeLessThanOrEqual(text[span.endLine - 1].length + 1);
  }
  expect(diagnostics.some(({ severity }) => severity === 'error')).toBe(!model);
  if (model) expectWellFormed(model);
}

describe('any text gives a well-formed model, or an error with a place', () => {
  const check = (texts: fc.Arbitrary<string>, numRuns: number): void =>
    fc.assert(fc.property(texts, expectModelOrError), { seed: 1, numRuns });
  const names = BUILTINS.map(({ name }) => name);
  const token = fc.oneof(
    fc.constantFrom(...KEYWORDS),
    fc.constantFrom(...names, ...BUILTIN_VALUES),
    fc.constantFrom(...`( ) [ ] { } , : .. ' = == <= + - * / @ ^ " # . 0 -1 1e999 2i x u \n`.split(' '), ''),
  );
  const files = ['core', 'extended'].flatMap(problemFiles);

  test.each(files)('$name, as written', ({ source }) => expectWellFormed(modelOf(source)));

  test('random characters', () => check(fc.string({ unit: 'binary', maxLength: 60 }), 300));

  test('random tokens', () =>
    check(
      fc.array(token, { maxLength: 12 }).map((all) => BASE + all.join(' ')),
      1500,
    ));

  test('real problems with a few tokens changed', () => {
    const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.oneof(token, fc.nat())), {
      minLength: 1,
      maxLength: 3,
    });
    const edited = fc.tuple(fc.constantFrom(...files), edits).map(([{ source }, changes]) => {
      const parts = source.replace(/#.*/g, '').match(/ *(?:[\w.]+|[^])/g)!;
      for (const [at, to] of changes)
        parts[at % parts.length] = typeof to === 'string' ? ` ${to}` : parts[to % parts.length];
      return parts.join('');
    });
    check(edited, 1500);
  });

  test('every built-in and operator, on arguments of every sort, in every statement', () => {
    const leaf = fc.constantFrom(
      ...BUILTIN_VALUES,
      ...`x u p k 0 1 -1 2 0.5 2i "a" x' u' [x] [x,u] [0,1] [2,2] [x,u,p] [1,0,0,0] [0,1,2,3] [1,2][0:0]`.split(
        ' ',
      ),
      ...'eye(2) eye(3) eye(4)*x ones(2,3) ones(6) zeros(2,2) zeros(0,2) zeros(2,0) [eye(2)] [[x,1i],[p,u]]'.split(
        ' ',
      ),
    );
    const { expression } = fc.letrec<{ expression: string }>((tie) => ({
      expression: fc.oneof(
        { maxDepth: 2 },
        { arbitrary: leaf, weight: 3 },
        fc
          .tuple(tie('expression'), fc.constantFrom(...'+-*/@^'), tie('expression'))
          .map((parts) => `(${parts.join(' ')})`),
        fc.tuple(leaf, tie('expression'), leaf).map(([a, b, c]) => `(if ${a} <= 1 then ${b} else ${c})`),
        tie('expression').map((e) => `final(${e})`),
      ),
    }));
    const call = fc
      .constantFrom(...BUILTINS)
      .chain(({ name, fewest, most }) =>
        fc
          .array(expression, { minLength: fewest, maxLength: Math.min(most, fewest + 2) })
          .map((args) => `${name}(${args.join(', ')})`),
      );
    const statement = fc.constantFrom(
      'let a = ?',
      'always: ? == x',
      'final: ? <= 1',
      'minimize sum(?)',
      "state y\ny' = sum(?)",
      'guess u = ?',
      'always: ? <= 1 or not x <= u',
      'algebraic z\nalways: z == sum(?)',
      "output d' = ?",
      'phase a { time 0 to 0.5 }\nphase b { time 0.5 to 1\njump x = sum(?) }',
      "state y\ny' = sum(?)\nplot sensitivity(y, p)",
      "plot (?)'",
    );
    const texts = fc
      .tuple(statement, call)
      .map(([line, e]) => `${BASE}param p = 2\nvariable k\n${line.replace('?', e)}`);
    check(fc.noBias(texts), 6000);
  });
});
