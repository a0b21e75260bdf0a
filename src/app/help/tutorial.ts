export interface Lesson {
  title: string;
  /** Backticks mark code. */
  text: string;
  source: string;
}

const MOTION = `state p[2], v[2]
control a[2]

p' = v
v' = a

initial: p == [0, 0], v == [0, 2]
final: p == [10, 0], v == 0`;

const FREE_TIME = `variable tf in [1, 20] guess 6
time 0 to tf`;

export const STARTER = `title "My problem"
time 0 to 5

state p[2], v[2]  # what moves
control a[2]      # what you choose

p' = v            # how each state changes
v' = a

initial: p == [0, 0], v == [0, 2]
final: p == [10, 0], v == 0
minimize integral(sumsq(a))

# Next, try a limit. The Guide tab has more.
# always: norm(a) <= 2.5
`;

export const LESSONS: readonly Lesson[] = [
  {
    title: 'Say what moves',
    text: "A `state` follows its dynamics, such as `p' = v`; a `control` is yours to choose. Fix the ends, say what to `minimize`, and it solves. Try another final position.",
    source: STARTER,
  },
  {
    title: 'Add a limit, and free the time',
    text: '`always:` holds at every instant. A `variable` is one unknown number, here the final time. A filled dot in the margin marks a constraint that binds.',
    source: `title "As fast as it can"
${FREE_TIME}

${MOTION}
always: norm(a) <= 2
minimize tf

plot norm(a)
`,
  },
  {
    title: 'Play with it',
    text: 'A `param` with a range gets a slider, and one that `show` uses as a position gets a handle. Drag the disc, then press Share.',
    source: `title "Round an obstacle"
param centre = [5, 1]
param radius = 1.5 in [0.5, 3]
${FREE_TIME}

${MOTION}
always: norm(a) <= 2
always: norm(p - centre) >= radius
minimize tf

show path(p), arrow(p, a / 3), circle(centre, radius)
`,
  },
];
