import type { Draw } from './draw';
import { call, norm, product, sum, type Formula } from './formula';

export interface Plant {
  states: number;
  controls: number;
  rates(x: Formula[], u: Formula[], t: Formula, draw: Draw): Formula[];
}

/** None of them can escape in finite time. */
export const PLANTS: Record<string, Plant> = {
  linear: {
    states: 3,
    controls: 2,
    rates: (x, u, _t, draw) =>
      x.map(() => sum(...[...x, ...u].map((e) => product(draw.between(-0.6, 0.6), e)))),
  },
  pendulum: {
    states: 2,
    controls: 1,
    rates: ([angle, speed], [torque], _t, draw) => [
      speed,
      sum(
        torque,
        product(-draw.between(0.5, 3), call('sin', angle)),
        product(-draw.between(0.01, 0.5), speed),
      ),
    ],
  },
  oscillator: {
    states: 2,
    controls: 1,
    rates: ([x, v], [u], t, draw) => [
      v,
      sum(
        u,
        product(-1, x),
        product(draw.between(0.2, 1.5), sum(1, product(-1, x, x)), v),
        product(draw.between(0.1, 0.5), call('cos', product(draw.between(1, 4), t))),
      ),
    ],
  },
  cart: {
    states: 3,
    controls: 2,
    rates: ([, , heading], [speed, turn]) => [
      product(speed, call('cos', heading)),
      product(speed, call('sin', heading)),
      turn,
    ],
  },
  drag: {
    states: 4,
    controls: 2,
    rates: ([, , ...v], u, _t, draw) => {
      const drag = product(-draw.between(0.05, 0.5), norm(v));
      return [...v, ...v.map((speed, i) => sum(u[i], product(drag, speed)))];
    },
  },
  network: {
    states: 4,
    controls: 2,
    rates: (x, u, _t, draw) =>
      x.map((own, i) =>
        sum(
          product(-draw.between(0.05, 0.5), own),
          product(draw.signed(0.5, 1.5), call(draw.oneOf(['sin', 'tanh']), x.at(i - 1)!)),
          product(draw.signed(0.3, 1), u[i % 2], call('cos', draw.oneOf(x))),
        ),
      ),
  },
};
