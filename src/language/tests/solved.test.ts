import { describe, expect, test } from 'vitest';
import { shortfall } from '../../../tests/support/expectation';
import { problemFiles } from '../../../tests/support/problem-files';
import { solveText } from '../../../tests/support/solve';

test.each(problemFiles('extended'))('$name gives what its header says', async ({ source, expected }) => {
  const result = await solveText(source);
  expect(shortfall(result, expected), result.message).toBe('');
});

const QUBIT =
  "time 0 to 1\nnodes 8\nstate psi[2] complex\npsi' = -0.5i * u * pauli_x @ psi\ninitial: psi == [1, 0]\n";
const SHOT = (
  angle: number,
  time: number,
): string => `variable angle guess ${angle} deg, tf in [1, 10] guess ${time}
  time 0 to tf
  nodes 4
  state r[2]
  r' = 40 * [cos(angle), sin(angle)] - [0, 9.81 * t]
  initial: r == 0
  final: r == [100, 0]
  minimize angle / 1 deg`;

describe('closed forms', () => {
  test('the multiplier of an end', async () => {
    const { multipliers } = await solveText(
      "param b = 1\ntime 0 to 1\nstate x\ncontrol u\nx' = u\ninitial: x == 0\nfinal: x == b\nminimize integral(u^2)",
    );
    expect(multipliers!.parameters.b).toBeCloseTo(2, 5);
  });

  test('the peak of a step response', async () => {
    const { objective, variables } = await solveText(
      "variable tf in [1, 6] guess 3\ntime 0 to tf\nstate y, v\ny' = v\nv' = 1 - v - y\ninitial: y == 0, v == 0\nmaximize final(y) - 1",
    );
    expect([objective, variables.tf]).toEqual([expect.closeTo(0.163034, 5), expect.closeTo(3.627599, 3)]);
  });

  test.each<[string, number, string, number?]>([
    ['a flat shot', 18.907903, SHOT(15, 3)],
    ...Object.entries({ 'clamp(e, -1, 1)': 0.608998, 'sign(e)': 0.63662, 'e^3': 3 }).map(
      ([f, gain]): [string, number, string] => [
        `the describing function of ${f}`,
        gain,
        `time 0 to 2 * pi\nnodes 13\nstate b\nlet e = 2 * sin(t)\nb' = ${f} * sin(t)\ninitial: b == 0\nminimize final(b) / (2 * pi)`,
      ],
    ),
    ['a lobbed shot', 71.092097, SHOT(70, 7)],
    ['a simulation backwards', 1, "time 0 to 1\nstate x\nx' = -x^2\nfinal: x == 0.5\nminimize initial(x)"],
    [
      'an identification',
      Math.LN2 / 2,
      "variable k\ntime 0 to 2\nstate x\nx' = -k * x\ninitial: x == 1\nfinal: x == 0.5\nminimize k",
    ],
    [
      'a table',
      3,
      "time 0 to 3\nstate x\nx' = interp(t, [0, 1, 3], [0, 2, 0])\ninitial: x == 0\nminimize final(x)",
    ],
    [
      'a switch in time',
      2.3,
      "time 0 to 1\nnodes 5\nstate x\nx' = if t <= 0.35 then 1 else 3\ninitial: x == 0\nminimize final(x)",
    ],
    [
      'a sensitivity to the initial state',
      0.25,
      "param x0 = 1\ntime 0 to 1\nstate x\nx' = -x^2\ninitial: x == x0\nminimize final(sensitivity(x, x0))",
    ],
    [
      'a second sensitivity, of exp(-k t)',
      4 * Math.exp(-1),
      "param k = 0.5\ntime 0 to 2\nstate x\nx' = -k * x\nrequire: initial(x) == 1\nminimize final(sensitivity(sensitivity(x, k), k))",
    ],
    [
      'a sensitivity through another state, a control and a jump, of k + 2 k^2',
      13,
      `param k = 3
      state x, v
      control u
      x' = v
      v' = k * u
      phase a { time 0 to 1
        final: u == 2 }
      phase b { time 1 to 2
        jump v = k * v
        always: u == 0 }
      initial: x == 0, v == 0
      always: u' == 0
      minimize final(sensitivity(x, k))`,
    ],
    [
      'an entangling drive',
      0.75,
      `time 0 to pi / 3
      state psi[4] complex
      psi' = -0.5i * kron(pauli_x, pauli_x) @ psi
      initial: psi == [1, 0, 0, 0]
      let rho = partial_trace(psi, [2, 2], 0)
      minimize final(2 * (1 - real(trace(rho @ rho))))`,
    ],
    [
      'a Gaussian pulse',
      8.362604,
      `variable a guess 7\nlet u = a * gaussian(t, 0.5, 0.15)\n${QUBIT}final: psi == [0, -1i]\nminimize a`,
    ],
    [
      'an ensemble under one pulse',
      Math.sin(Math.PI / 20) ** 2,
      `variable worst
      time 0 to 1
      nodes 5
      state psi[2, 2] complex
      control u guess 3
      psi' = -0.5i * u * (pauli_x @ psi) * [0.9, 1.1]
      initial: psi == [[1], [0]]
      for k in 0..1 { final: 1 - fidelity(psi[:, k], [0, 1]) <= worst }
      minimize worst`,
    ],
    [
      'a smooth pulse',
      12 * Math.PI ** 2,
      `control u guess 3\n${QUBIT.replace('nodes 8', 'nodes 60')}at [0, -1]: u == 0\nfinal: psi == [0, -1i]\nminimize integral(u'^2)`,
      1e-3,
    ],
    [
      'a smooth pulse in a basis',
      12 * Math.PI ** 2,
      `variable c[3] guess 3\nlet u = bspline(t, concat(0, c, 0))\n${QUBIT}final: psi == [0, -1i]\nminimize integral(u'^2)`,
    ],
    [
      'a complex drive',
      Math.PI ** 2,
      `time 0 to 1
      nodes 8
      state psi[2] complex
      control z complex guess 2 + 1i
      psi' = -0.5i * [[0, z], [conj(z), 0]] @ psi
      initial: psi == [1, 0]
      final: psi[0] == 0
      minimize integral(abs(z)^2)`,
    ],
    [
      'a two-qubit gate',
      Math.PI ** 2 / 4,
      `time 0 to 1
      nodes 8
      state U[4, 4] complex
      control u guess 1
      const XX = kron(pauli_x, pauli_x)
      U' = -0.5i * u * XX @ U
      initial: U == eye(4)
      final: U == expm(-0.25i * pi * XX)
      minimize integral(u^2)`,
    ],
    [
      'a turn on the rotation group',
      1 + 4 + 0.25,
      `time 0 to 1
      nodes 8
      state R[3, 3] guess so3_exp(tau * [1, 1.5, 0])
      control w[3]
      R' = R @ skew(w)
      initial: R == eye(3)
      final: so3_log(R) == [1, 2, 0.5]
      minimize integral(sumsq(w))`,
    ],
    [
      'the nearer of two ends',
      4,
      `time 0 to 1
      state p[2]
      control v[2]
      p' = v
      initial: p == 0
      final: p == [0, 2] or p == [3, 0]
      minimize integral(sumsq(v))`,
    ],
    [
      'a way round a box, past two corners',
      2 + 2 * Math.sqrt(17),
      `variable tf in [1, 30] guess 12
      time 0 to tf
      nodes 30
      state p[2] guess [10 * tau, 2 * sin(pi * tau)]
      control v[2] hold constant
      p' = v
      initial: p == 0
      final: p == [10, 0]
      always: norm(v) <= 1
      always: not [4, -3] <= p <= [6, 1]
      minimize tf`,
      1e-3,
    ],
    [
      'a speed limit that starts at a place, from a poor guess',
      2 * Math.sqrt(6.5) + 3.5,
      `variable tf in [1, 30] guess 8
      time 0 to tf
      nodes 31
      state x guess 10*tau^3, v
      control a in [-1,1] hold constant
      x' = v
      v' = a
      initial: x == 0, v == 0
      final: x == 10, v == 0
      always: x >= 6 implies v <= 1
      minimize tf`,
      1e-2,
    ],
    [
      "a pendulum's tension at the bottom, which is three times its weight",
      1,
      `time 0 to 1.854074677
      nodes 20
      state p[2] guess [cos(tau), -sin(tau)], v[2]
      algebraic tension in [-1, 10]
      p' = v
      v' = -tension * p - [0, 1]
      always: sumsq(v) + dot(p, v') == 0
      initial: p == [1, 0], v == 0
      maximize final(tension) / 3`,
    ],
    ...Object.entries({
      'final: x == 0\neventually: x >= 1': 1,
      'final: x == 0\neventually over 0..1: x >= 1': 4 / 3,
      'final: x == 0\neventually during [1.2, 9]: x >= 1, u <= -0.1': 4 / 3,
      'final: x == 3\nalways: u <= 0.5 until x >= 1': 2.5,
      'at time 1: x == 2': 2,
      'final: x == 2\nduring [0, 0.7]: u == 0': 2,
      'final: x == 2\nalways: u <= 0 or u >= 1': 2,
      'control on\nalways: one_of(on, [0, 1]), on == 0 implies u == 0\nfinal: x == 2\nrequire: total(on) <= 2': 2,
    }).map(([text, value]): [string, number, string] => [
      `steps with ${JSON.stringify(text)}`,
      value,
      `time 0 to 2\nnodes 5\nstate x\ncontrol u\nnext x = x + u\ninitial: x == 0\nminimize total(u^2)\n${text}`,
    ]),
    [
      "a sum of the phases' own integrals, with a variable that one declares",
      0.75,
      `nodes 3
      state x
      control u
      x' = u
      phase a { time 0 to 1
        let first = integral(u^2) }
      phase b { variable tf in [1.5, 2]
        time 1 to tf
        let second = integral(3 * u^2) }
      initial: x == 0
      final: x == 1
      require: tf <= 2
      minimize first + second`,
    ],
    [
      'a further equality on an algebraic unknown',
      0.25,
      "time 0 to 1\nnodes 4\nstate x\nalgebraic z\ncontrol u, w\nx' = z\nalways: z == u, 2 * w == z\ninitial: x == 0\nfinal: x == 1\nminimize integral(w^2)",
    ],
    [
      'the near way round a box, from a guess straight through it',
      2 + 2 * Math.sqrt(17),
      `variable tf in [1, 40] guess 12
      time 0 to tf
      state p[2]
      control v[2] hold constant
      p' = v
      initial: p == 0
      final: p == [10, 0]
      always: norm(v) <= 1, p[0] <= 4 or p[0] >= 6 or p[1] >= 1 or p[1] <= -3
      minimize tf`,
      5e-3,
    ],
    [
      'a half cycloid, steered by a unit vector on an automatic mesh',
      Math.PI / Math.sqrt(9.81),
      `variable tf in [0.1, 10] guess 1
      time 0 to tf
      nodes auto
      state x, v
      control a[2] guess 0.5
      x' = v * a[0]
      v' = 9.81 * a[1]
      initial: x == 0, v == 0
      final: x == pi
      always: sumsq(a) == 1
      minimize tf`,
      1e-4,
    ],
    [
      'a long discrete regulator',
      (1 + Math.sqrt(5)) / 2,
      `nodes 300
      state x
      control u
      next x = x + u
      initial: x == 1
      minimize total(x^2 + u^2)`,
    ],
  ])('%s', async (_, value, source, tolerance = 1e-5) => {
    const result = await solveText(source);
    expect(shortfall(result, { kind: 'optimum', values: [value], tolerance }), result.message).toBe('');
  });
});
