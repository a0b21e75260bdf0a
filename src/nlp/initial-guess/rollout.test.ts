import { expect, test } from 'vitest';
import { solveText } from '../../../tests/support/solve';
import { transcribe } from '../../../tests/support/transcription';
import { Bounds } from '../bounds';
import { plainGuess } from './guess';
import { simulatedGuess, startsBySimulation } from './rollout';

/** By component, its value at each node; undefined if the first guess is no simulation. */
function simulate(source: string) {
  const { nlp } = transcribe(source, () => []);
  if (!startsBySimulation(nlp.program.model)) return undefined;
  const bounds = new Bounds(nlp);
  const z = simulatedGuess(nlp, bounds, bounds.impose(plainGuess(nlp, bounds)))!;
  return nlp.layout.indices.map((indices) => indices.map((index) => z[index]));
}

const CART = `time 0 to 2\nnodes 41\nstate x\ncontrol u\nx' = u\ninitial: x == 1\nfinal: x == 0\n`;

test('the text asks for a simulation under the guessed controls', () => {
  expect(simulate(`${CART}guess u = t`)).toBeUndefined();
  expect(simulate(`${CART}guess u = t\nsolver guess = simulation`)![0][40]).toBeCloseTo(3, 6);
});

test('a guess that uses a state is a feedback law', () => {
  const [x, u] = simulate(`${CART}guess u = -x`)!;
  expect(x[40]).toBeCloseTo(Math.exp(-2), 3);
  expect(u[20]).toBeCloseTo(-Math.exp(-1), 3);
});

test("a state's guess may not use a state", async () => {
  await expect(async () => solveText(`${CART}guess x = u`)).rejects.toThrow(/guess for the state `x`/);
});

test('a simulation starts from consistent values, and carries them across phases', () => {
  const [y, pH] = simulate(`variable p guess 1e-4
    nodes 5
    state y
    algebraic pH in [0, 15]
    y' = -y
    always: 10^(-2 * pH) == 1e-10 * y
    phase a { time 0 to 1 }
    phase b { time 1 to 2 }
    initial: y == p`)!;
  expect([y[0], y[9]].map(Math.log)).toEqual([0, 2].map((t) => expect.closeTo(Math.log(1e-4) - t, 2)));
  expect(pH[0]).toBeCloseTo(7, 8);
  expect(pH[9]).toBeCloseTo(5 - Math.log10(y[9]) / 2, 8);
});

test('a feedback law balances a pendulum that falls under any guess of time alone', async () => {
  const result = await solveText(`time 0 to 20
    nodes 81
    state a, w
    control u in [-3, 3] guess -3 * a - 2 * w
    a' = w
    w' = sin(a) + u
    initial: a == 0.01, w == 0
    minimize integral(a^2 + w^2 + u^2)`);
  expect(result.status, result.message).toBe('optimal');
  // The Riccati equation of the linearised pendulum gives P11 = 2 + sqrt(2).
  expect(result.objective / 1e-4).toBeCloseTo(2 + Math.SQRT2, 2);
});
