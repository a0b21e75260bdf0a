# A car drives round three posts.
N: 7
time: { initial: 0, final: [minimize, 4], min: 0, max: 9 }
states:
  - { name: place, shape: [2], min: [-6, -5], max: [6, 5], initial: [-3, 0], final: [3, 0.5] }
  - { name: heading, shape: [1], min: [-4], max: [4], initial: [0], final: [[free, 0]] }
controls:
  - { name: speed, shape: [1], min: [0], max: [2] }
  - { name: turn, shape: [1], min: [-1.5], max: [1.5], parameterization: ZOH }
parameters:
  - { name: posts, shape: [3, 2], value: [[0, 0.2], [1.5, -1], [-1.5, 1]] }
  - { name: radius, shape: [], value: 0.6 }
dynamics:
  place: '[speed * Cos(heading), speed * Sin(heading)]'
  heading: speed * Tan(turn / 2)
constraints:
  - 'ctcs(Vmap(post: posts -> Norm(place - post)) >= radius)'
  - (speed[0] * Abs(turn[0]) <= 1.2).at(2, 3, 4)
