import { describe, expect, test } from 'vitest';
import { denseWeight, DOPRI5, RK4, SDIRK4, type Tableau } from './tableau';

type Tree = Tree[];

/** The rooted trees with so many nodes, each as the list of its root's subtrees. Some appear more than once. */
function trees(size: number): Tree[] {
  if (size === 1) return [[]];
  return Array.from({ length: size - 1 }, (_, i) => i + 1).flatMap((first) =>
    trees(first).flatMap((branch) => trees(size - first).map((rest) => [branch, ...rest])),
  );
}

const sizeOf = (tree: Tree): number => tree.reduce((sum, branch) => sum + sizeOf(branch), 1);
const density = (tree: Tree): number =>
  tree.reduce((product, branch) => product * density(branch), sizeOf(tree));
const dot = (a: number[], b: number[]) => a.reduce((sum, value, i) => sum + value * b[i], 0);

function stageWeights(tableau: Tableau, tree: Tree): number[] {
  const branches = tree.map((branch) => stageWeights(tableau, branch));
  return tableau.a.map((row) =>
    branches.reduce((product, weights) => product * dot([...row, tableau.diagonal], weights), 1),
  );
}

/** By Butcher's conditions, for a step that ends at the fraction `theta`. */
function orderOf(tableau: Tableau, b: number[], theta = 1) {
  const holds = (tree: Tree) =>
    Math.abs(dot(b, stageWeights(tableau, tree)) - theta ** sizeOf(tree) / density(tree)) < 1e-13;
  let order = 0;
  while (trees(order + 1).every(holds)) order++;
  return order;
}

describe.each([
  { tableau: RK4, order: 4, denseOrder: 3 },
  { tableau: DOPRI5, order: 5, denseOrder: 4 },
  { tableau: SDIRK4, order: 4, denseOrder: 3 },
])('$tableau.name', ({ tableau, order, denseOrder }) => {
  const { a, b, c, diagonal } = tableau;
  const weightsAt = (theta: number) => b.map((_, stage) => denseWeight(tableau, stage, theta));

  test(`has order ${order}, with each stage at its own time`, () => {
    expect(orderOf(tableau, b)).toBe(order);
    expect(c).toEqual(
      a.map((row) =>
        expect.closeTo(
          row.reduce((sum, weight) => sum + weight, diagonal),
          13,
        ),
      ),
    );
  });

  test(`has an interpolant of order ${denseOrder} that ends where the step does`, () => {
    for (const theta of [0.2, 0.45, 0.9]) expect(orderOf(tableau, weightsAt(theta), theta)).toBe(denseOrder);
    expect(weightsAt(1)).toEqual(b.map((weight) => expect.closeTo(weight, 13)));
  });
});

test.each([DOPRI5, SDIRK4])('$name has an error estimate of the order that it states', (tableau) => {
  const embedded = tableau.b.map((weight, i) => weight - tableau.error![i]);
  expect(orderOf(tableau, embedded) + 1).toBe(tableau.errorOrder);
});
