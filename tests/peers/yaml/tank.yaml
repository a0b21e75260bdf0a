# A tank is filled through a valve that may move only so far between nodes.
N: 8
time: { initial: 0, final: [free, 5], min: 0, max: 10 }
states:
  - &level { name: level, shape: [1], min: [0], max: [3], initial: [0.5], final: [2] }
  - { <<: *level, name: spent, initial: [0], final: [[minimize, 1]] }
controls:
  - { name: valve, shape: [1], min: [0], max: [1] }
dynamics:
  level: Linterp(valve[0], [0, 0.3, 1], [0, 0.1, 1.4]) - 0.2 * Sqrt(level[0])
  spent: -valve**2 + Cond(level[0] <= 0.5, Exp(valve[0]), Max(valve[0], 0.375))
constraints:
  - valve.at(3) - valve.at(2) <= 0.2
  - level.at(5) + level.at(1) >= 1.5
  - (level == 1.2).at([4]).convex()
  - Log(1 + level) <= 2 * valve + 1
