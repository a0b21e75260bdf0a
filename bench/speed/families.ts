/** Pendulums of different lengths, each with its own motor. */
function pendulums(count: number, nodes: number): string {
  return `const length = linspace(1, 2, ${count})
time 0 to 3
nodes ${nodes}
state angle[${count}], rate[${count}]
control torque[${count}] in [-2, 2]
angle' = rate
rate' = torque - sin(angle) / length
initial: angle == 0, rate == 0
final: angle == 2, rate == 0
minimize integral(sumsq(torque))`;
}

/** Five discs in the way, and the rest in rows on both sides of it. */
function discs(count: number): string {
  const centres = Array.from({ length: count }, (_, k) => {
    const row = Math.floor(k / 5);
    const side = row === 0 ? 0.2 * (-1) ** k : 2 * Math.ceil(row / 2) * (-1) ** row;
    return `[${1 + 2 * (k % 5)}, ${side}]`;
  });
  return `const centres = [${centres.join(', ')}]
time 0 to 10
nodes 50
state p[2], v[2]
control a[2]
p' = v
v' = a
initial: p == 0, v == 0
final: p == [10, 0], v == 0
for k in 0..${count - 1} { always: norm(p - centres[k]) >= 0.5 }
minimize integral(sumsq(a))`;
}

/** Each gives a problem's text at `factor` times its base size. */
export const FAMILIES: Record<string, (factor: number) => string> = {
  'nodes: 200 to 2,000': (factor) => pendulums(2, 200 * factor),
  'separate states: 20 to 200': (factor) => pendulums(10 * factor, 30),
  'obstacles: 30 to 300': (factor) => discs(30 * factor),
};
