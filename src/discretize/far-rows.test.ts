import { expect, test } from 'vitest';
import { transcribe } from '../../tests/support/transcription';
import { withCrossedRows, withNearRows } from './far-rows';

/** A point at rest at the origin, and a thin wall across its way at each whole x from 0 to `last`. */
function amongWalls(last: number) {
  const source = `time 0 to 1\nnodes 2\nstate x, y\nx' = 0\ny' = 0
    for k in 0..${last} { always: norm([(x - k - 0.00101) / 0.001, y], inf) >= 1 }`;
  const { nlp, z } = transcribe(source, () => [0, 0]);
  const walls = () =>
    nlp.nodeRows.map((row) => `wall ${nlp.program.functions.indexOf(row.fn!)} at node ${row.node}`);
  return { nlp, walls, at: withNearRows(nlp, nlp.evaluate(z)!) };
}

test('a few obstacles keep all their rows', () => {
  expect(amongWalls(5).walls()).toHaveLength(12);
});

test('of many, only the near ones do', () => {
  const { nlp, walls, at } = amongWalls(30);
  expect(walls()).toEqual(['wall 0 at node 0', 'wall 0 at node 1']);
  expect(at.values).toHaveLength(nlp.rows.length);
});

test('a step brings back the walls that it goes through, and not those that it passes', () => {
  const { nlp, walls, at } = amongWalls(30);
  expect(withCrossedRows(nlp, at, Float64Array.of(0, 0, 2.7, 9))).toBeUndefined();
  expect(withCrossedRows(nlp, at, Float64Array.of(0, 0, 2.7, 0))!.values).toHaveLength(nlp.rows.length);
  expect(walls().slice(2)).toEqual(['wall 1 at node 1', 'wall 2 at node 1']);
});
