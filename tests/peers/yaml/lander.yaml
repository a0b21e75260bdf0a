# A lander saves fuel, above a glide slope.
N: 6
time: { initial: 1, final: 31, min: 0, max: 31, uniform_time_grid: true }
states:
  - {
      name: r,
      shape: [3],
      min: [-500, -500, 0],
      max: [500, 500, 900],
      initial: [200, -80, 700],
      final: [0, 0, 0],
    }
  - { name: v, shape: [3], min: [-90, -90, -90], max: [90, 90, 90], initial: [-5, 4, -30], final: [0, 0, 0] }
  - { name: mass, shape: [1], min: [900], max: [1200], initial: [1200], final: [[maximize, 1000]] }
controls:
  - { name: thrust, shape: [3], min: [-9000, -9000, 0], max: [9000, 9000, 9000] }
parameters:
  - { name: gravity, shape: [3], value: [0, 0, -1.62] }
dynamics:
  r: v
  v: thrust / mass[0] + gravity
  mass: -Norm(thrust) / 2900
constraints:
  - (Norm(thrust) <= 9000).convex()
  - ctcs(0.4 * Norm(r[0:2]) <= r[2], penalty='huber')
  - (v[2] >= -12).over(3, 5)
