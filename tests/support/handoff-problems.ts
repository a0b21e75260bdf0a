/** A low orbit, with a burn after an hour and a half. */
export const TRANSFER = `title "Orbite élevée"
const mu = 398600.4418 km^3/s^2
epoch date("2026-11-01T00:00:00")
time 0 to 4 h
nodes 9
state r[3] unit km guess 7000 km * [cos(t / 928 s), sin(t / 928 s), 0]
state v[3] unit km/s guess 7.5 km/s * [-sin(t / 928 s), cos(t / 928 s), 0]
control dv[3] impulse at [3]
r' = v
v' = -mu * r / norm(r)^3
jump v = v + dv
initial: r == [7000, 0, 0] km, v == [0, 7.546, 0.1] km/s
at 3: dv == [0.05, 0.02, 0.03] km/s
export oem with center = "Earth", frame = "EME2000", id = "2026-001A"
`;

/** A pendulum with a sliding weight, from rest to rest. */
export const arm = (hold: 'linear' | 'constant'): string => `time 0 to 2
nodes 9
state q[2], v[2]
control force[2] hold ${hold}
q' = v
v' = force - [9.81 * sin(q[0]), q[1] * v[0]^2]
initial: q == 0, v == 0
final: q == [2.5, 0.3], v == 0
minimize integral(sumsq(force))
export joint_trajectory(q, force) with names = ["no", "slide: #1 é"]
`;

/** A helix with a yaw, in a problem whose units are centimetres and tenths of a second. */
export const HELIX = `time 10 to 130
nodes 13
state angle
angle' = 0.2
initial: angle == 0
export crazyflie([100 * cos(angle), 100 * sin(angle), t], angle) with length_unit = "cm", time_unit = 0.1
`;
