import { atomValue } from '../discretize/linear-model';
import type { Atom } from '../symbolic/curvature';
import { combine, constant, unit, type Affine, type ConicBuilder } from './builder';

const ONE = constant(1);

/** The size of an affine function where the entries of x are about 1. */
function sizeOf(f: Affine): number {
  return Math.max(
    Math.abs(f.constant),
    f.terms.reduce((most, [, coefficient]) => Math.max(most, Math.abs(coefficient)), 0),
  );
}

/** bound >= root^2, as a rotated second-order cone. */
function aboveSquare(builder: ConicBuilder, bound: Affine, root: Affine): void {
  builder.cone({ kind: 'secondOrder', size: 3 }, [
    combine([1, bound], [1, ONE]),
    combine([1, bound], [-1, ONE]),
    combine([2, root]),
  ]);
}

/**
 * Adds a new variable, held by cones on or above a convex atom of `args`, or on or below a concave one.
 * Returns the atom's change from its value at x = 0. Each cone is scaled so that its rows are about 1.
 */
export function addAtom(builder: ConicBuilder, atom: Omit<Atom, 'args'>, args: readonly Affine[]): Affine {
  const { kind, order } = atom;
  const value = atomValue(
    atom,
    args.map((arg) => arg.constant),
  );
  const size = Math.max(...args.map(sizeOf)) || 1;
  const units = args.map((arg) => combine([1 / size, arg]));
  const change = unit(builder.variable());
  const scale = atomScale(atom, value, size);
  const bound = combine([1, change], [value / scale, ONE]);
  const fresh = (): Affine => unit(builder.variable());
  switch (kind) {
    case 'max':
    case 'min':
      for (const arg of units)
        builder.affineRow('nonnegative', combine([atom.bend, bound], [-atom.bend, arg]));
      break;
    case 'norm':
      if (args.length === 1) {
        for (const sign of [1, -1]) builder.affineRow('nonnegative', combine([1, bound], [sign, units[0]]));
      } else if (order === 2) {
        builder.cone({ kind: 'secondOrder', size: 1 + args.length }, [bound, ...units]);
      } else {
        const shares = units.map(fresh);
        units.forEach((arg, i) =>
          builder.cone({ kind: 'power', exponent: 1 / order }, [shares[i], bound, arg]),
        );
        builder.affineRow(
          'zero',
          combine([1, bound], ...shares.map((share): [number, Affine] => [-1, share])),
        );
      }
      break;
    case 'square':
      aboveSquare(builder, bound, units[0]);
      break;
    case 'power':
      if (order === 0.5) aboveSquare(builder, units[0], bound);
      else if (order < 1) builder.cone({ kind: 'power', exponent: order }, [units[0], ONE, bound]);
      else builder.cone({ kind: 'power', exponent: 1 / order }, [bound, ONE, units[0]]);
      break;
    case 'exp':
      builder.cone({ kind: 'exponential' }, [combine([1, args[0]], [-Math.log(scale), ONE]), ONE, bound]);
      break;
    case 'log':
      builder.cone({ kind: 'exponential' }, [change, ONE, combine([1 / args[0].constant, args[0]])]);
      break;
    case 'logsumexp': {
      const shares = args.map(fresh);
      args.forEach((arg, i) =>
        builder.cone({ kind: 'exponential' }, [combine([1, arg], [-1, bound]), ONE, shares[i]]),
      );
      builder.affineRow(
        'nonnegative',
        combine([1, ONE], ...shares.map((share): [number, Affine] => [-1, share])),
      );
      break;
    }
    case 'huber': {
      // The argument splits into an inner part, which costs its half square, and the rest, which costs linearly.
      const [inner, rest] = [fresh(), fresh()];
      for (const sign of [1, -1])
        builder.affineRow('nonnegative', combine([1, rest], [sign, units[0]], [-sign, inner]));
      aboveSquare(builder, combine([2, bound], [(-2 * order) / size, rest]), inner);
      break;
    }
  }
  return combine([scale, change]);
}

function atomScale({ kind, order }: Omit<Atom, 'args'>, value: number, size: number): number {
  if (kind === 'square' || kind === 'huber') return size * size;
  if (kind === 'power') return size ** order;
  if (kind === 'exp') return Math.max(value, 1e-6);
  return kind === 'log' || kind === 'logsumexp' ? 1 : size;
}
