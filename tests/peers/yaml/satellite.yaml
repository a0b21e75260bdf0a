# A satellite turns with the least effort, and keeps its camera off the sun.
N: 5
time: { initial: 0, final: 20, min: 0, max: 20, uniform_time_grid: true }
states:
  - {
      name: q,
      shape: [4],
      min: [-1, -1, -1, -1],
      max: [1, 1, 1, 1],
      initial: [1, 0, 0, 0],
      final: [0.8, 0, 0.6, 0],
    }
  - { name: w, shape: [3], min: [-1, -1, -1], max: [1, 1, 1], initial: [0, 0, 0], final: [0, [free, 0], 0] }
  - { name: effort, shape: [1], min: [0], max: [50], initial: [0], final: [[minimize, 1]] }
controls:
  - { name: torque, shape: [3], min: [-2, -2, -2], max: [2, 2, 2] }
parameters:
  - { name: J, shape: [3, 3], value: [[4, 0.2, 0], [0.2, 5, 0.1], [0, 0.1, 3]] }
dynamics:
  q: 0.5 * SSMP(w) @ q
  w: Inv(J) @ (torque - SSM(w) @ J @ w)
  effort: Sum(torque**2)
constraints:
  - ctcs((QDCM(q).T @ [0, 0.6, 0.8])[0] <= 0.7)
