/** A word of the language, as completion, hover and the reference show it. */
export interface Entry {
  name: string;
  signature: string;
  doc: string;
  topic: string;
  /** In the editor's snippet syntax. */
  snippet?: string;
}

const statement = (name: string, signature: string, snippet: string, doc: string): Entry => ({
  name,
  signature,
  snippet,
  doc,
  topic: 'Statements',
});

export const STATEMENTS: readonly Entry[] = [
  statement('title', 'title "…"', 'title "${1:My problem}"', 'Names the problem.'),
  statement('const', 'const c = e', 'const ${1:c} = ${2:1}', 'A constant.'),
  statement(
    'param',
    'param p = e in [lo, hi]',
    'param ${1:p} = ${2:1} in [${3:0}, ${4:2}]',
    'A value that can change between solves. A range gives it a slider.',
  ),
  statement('let', 'let a = e', 'let ${1:a} = ${2:0}', 'A named expression, which results report.'),
  statement('fn', 'fn f(a, b) = e', 'fn ${1:f}(${2:a}) = ${3:a}', 'A function.'),
  statement(
    'state',
    'state x[shape] in [lo, hi] guess e',
    "state ${1:x}\n$1' = ${2:0}",
    "An unknown that follows its dynamics, `x' = e`.",
  ),
  statement(
    'control',
    'control u[shape] in [lo, hi] guess e',
    'control ${1:u} in [${2:-1}, ${3:1}]',
    'An unknown that is free at each instant.',
  ),
  statement(
    'variable',
    'variable p[shape] in [lo, hi] guess e',
    'variable ${1:tf} in [${2:0.1}, ${3:10}] guess ${4:1}',
    'An unknown that is constant in time, such as the final time.',
  ),
  statement(
    'guess',
    'guess x = e',
    'guess ${1:x} = ${2:tau}',
    'Where the search starts. It may use `t` and `tau`.',
  ),
  statement(
    'time',
    'time a to b',
    'time ${1:0} to ${2:1}',
    'The span of time. Either end may depend on variables. `time for d` gives a duration instead.',
  ),
  statement(
    'epoch',
    'epoch e',
    'epoch date("${1:2026-11-01}")',
    'The date at time 0, for time axes and exports. It may depend on variables.',
  ),
  statement('nodes', 'nodes n', 'nodes ${1:30}', 'The number of nodes; 30 by default.'),
  statement(
    'minimize',
    'minimize e',
    'minimize ${1:integral(u^2)}',
    'The objective: of variables, `initial(e)`, `final(e)` and `integral(e)`.',
  ),
  statement(
    'maximize',
    'maximize e',
    'maximize ${1:final(x)}',
    'The objective, to be made as large as it can be.',
  ),
  statement('initial', 'initial: c', 'initial: ${1:x} == ${2:0}', 'Constraints at the first node.'),
  statement('final', 'final: c', 'final: ${1:x} == ${2:0}', 'Constraints at the last node.'),
  statement(
    'always',
    'always: c as "label"',
    'always: ${1:x} <= ${2:1}',
    'Constraints at every instant, between nodes too.',
  ),
  statement(
    'at',
    'at k: c',
    'at ${1:nodes}: ${2:x} <= ${3:1}',
    'Constraints at one node, a list of nodes, or all `nodes`.',
  ),
  statement(
    'over',
    'over a..b: c',
    'over ${1:0}..${2:5}: ${3:x} <= ${4:1}',
    'Constraints at every instant from one node to another.',
  ),
  statement(
    'require',
    'require: c',
    'require: ${1:integral(u^2)} <= ${2:1}',
    'Constraints on the trajectory as a whole.',
  ),
  statement(
    'for',
    'for k in a..b { … }',
    'for ${1:k} in ${2:0..3} {\n\t$0\n}',
    "Repeats statements over a range, or over an array's rows.",
  ),
  statement(
    'phase',
    'phase name { … }',
    'phase ${1:coast} {\n\ttime ${2:0} to ${3:1}\n\t$0\n}',
    'A stretch with its own time, nodes, dynamics and constraints. States carry over.',
  ),
  statement(
    'jump',
    'jump x = e',
    'jump ${1:v} = ${2:-v}',
    "A state's value as it enters a phase, or after an impulse.",
  ),
  statement('algebraic', 'algebraic z', 'algebraic ${1:z}', 'An unknown that an `always:` equality fixes.'),
  statement('next', 'next x = e', 'next ${1:x} = ${2:x + u}', 'Dynamics in discrete time.'),
  statement(
    'output',
    "output d' = e",
    "output ${1:d}' = ${2:v}",
    'Integrated from 0 after the solve, for charts and exports only.',
  ),
  statement(
    'during',
    'during [T1, T2]: c',
    'during [${1:0}, ${2:1}]: ${3:x} <= ${4:1}',
    'Constraints at every instant between two times.',
  ),
  statement(
    'eventually',
    'eventually: c',
    'eventually: ${1:x} >= ${2:1}',
    'Constraints that must hold at some time.',
  ),
  statement('plot', 'plot e, …', 'plot ${1:x}', 'Adds charts.'),
  statement(
    'show',
    'show path(r), …',
    'show ${1:path}(${2:r})',
    'Adds figures to the scene. A parameter used as a position gets a handle.',
  ),
  statement(
    'export',
    'export crazyflie(r) with …',
    'export ${1:crazyflie}(${2:r})',
    'What goes into a file for another tool: `oem`, `joint_trajectory` or `crazyflie`.',
  ),
  statement(
    'solver',
    'solver key = value',
    'solver ${1:k_max} = ${2:200}',
    'Settings. None is usually needed.',
  ),
];

const word = (name: string, signature: string, doc: string): Entry => ({
  name,
  signature,
  doc,
  topic: 'Within statements',
});

export const WORDS: readonly Entry[] = [
  word('deg', '30 deg', 'After a number: degrees.'),
  word(
    'unit',
    'state v unit km/h',
    'Fixes the dimension, and the unit that results are in. A number takes its own: `54 km/h`.',
  ),
  word('scale', 'state x scale e', 'The typical size of an unknown, in place of the automatic one.'),
  word(
    'hold',
    'control u hold constant',
    'How a control runs between nodes: `linear`, the default, or `constant`.',
  ),
  word('complex', 'state psi[2] complex', 'An unknown with real and imaginary parts.'),
  word(
    'impulse',
    'control dv impulse at [0, -1]',
    'A control that is 0 except at the listed nodes, for use in a `jump`.',
  ),
  word('adaptive', 'nodes n adaptive', "Each interval's length is free."),
  word('lasting', 'nodes n adaptive lasting [0.1, 2]', "Bounds on each interval's length, in seconds."),
  word('auto', 'nodes auto', 'The mesh is refined until the answer settles.'),
  word('until', 'a until b', 'Constraint `a` holds up to a time at which `b` does.'),
  word('implies', 'a implies b', 'Constraint `b` holds wherever `a` does.'),
  word('one_of', 'one_of(e, values)', 'A constraint: `e` takes one of the values.'),
];

export const FIGURE_TOPIC = 'Figures';
