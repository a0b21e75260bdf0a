/** The best control is constant, so x = goal t, and the optimum is goal². */
export const LINE = `title "Line"
param goal = 2 in [1, 5]
time 0 to 1
nodes 5
state x
control u in [-6, 6]
x' = u
initial: x == 0
final: x == goal
minimize integral(u^2)
`;

/** Likewise in space: the optimum is the goal's squared distance. */
export const SPACE = `param goal = [3, 2, 1]
time 0 to 1
nodes 5
state p[3]
control u[3]
p' = u
initial: p == 0
final: p == goal
minimize integral(sumsq(u))
`;

/** From the origin to (10, 0), below a disc that is in the way: two tangents and an arc. */
export function roundDisc([x, y]: number[], radius: number) {
  const distances = [Math.hypot(x, y), Math.hypot(10 - x, y)];
  const between = Math.atan2(x, y) + Math.atan2(10 - x, y);
  const arc = distances.reduce((angle, distance) => angle - Math.acos(radius / distance), between);
  return distances.reduce((sum, distance) => sum + Math.sqrt(distance ** 2 - radius ** 2), radius * arc);
}
