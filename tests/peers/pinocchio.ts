import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { packagePath } from '../../src/cli/package-path';
import { pythonWith } from '../support/python';
import { gap, robotFunction } from '../support/robots';
import { peerPath, runPython } from './support';

interface Reference {
  path: string;
  name: string;
  links: string[];
  /** None for a robot that floats, or has no moving joint. */
  samples: Record<string, number[]>[];
}

const TOLERANCE = 1e-9;

const python =
  process.env.PINOCCHIO_PYTHON ??
  pythonWith(
    peerPath('pinocchio-requirements.txt'),
    packagePath('node_modules', '.cache', 'brachis-pinocchio'),
  );
const references: Reference[] = runPython(python, [peerPath('pinocchio_reference.py')]);

for (const { path, name, links, samples } of references) {
  void test(`${name} agrees with Pinocchio`, (t) => {
    // Pinocchio leaves mimic joints free, which is what removing the element does here.
    const files = { 'r.urdf': readFileSync(path, 'utf8').replace(/<mimic\b[^>]*>|<\/mimic>/g, '') };
    const of = (text: string) => robotFunction(text, files);
    if (samples.length === 0) {
      assert.throws(() => of('mass_matrix(arm, q)'), /fixed base|no joint that moves/);
      return t.diagnostic('refused: it floats, or has no moving joint');
    }
    const each = (name: string) => `[${links.map((link) => `${name}(arm, q, "${link}")`).join(', ')}]`;
    const checks = [
      ['mass_matrix(arm, q)', 'mass'],
      ['inverse_dynamics(arm, q, v, u)', 'efforts', 'effortSlopes'],
      [each('link_position'), 'positions', 'positionSlopes'],
      [each('link_rotation'), 'rotations'],
    ];
    const forward = 'forward_dynamics(arm, q, v, u)';
    if (samples[0].accelerations) checks.push([forward, 'accelerations', 'accelerationSlopes']);
    else {
      assert.throws(() => of(forward), /has no forward dynamics/);
      t.diagnostic('forward dynamics refused: the mass matrix is singular');
    }
    const gaps = checks.flatMap(([text, value, slopes]) => {
      const ours = of(text);
      return samples.flatMap((truth) => [
        { what: value, size: gap(ours.value(truth.point), truth[value]) },
        ...(slopes ? [{ what: slopes, size: gap(ours.slopes(truth.point).flat(), truth[slopes]) }] : []),
      ]);
    });
    assert.deepEqual(
      gaps.filter(({ size }) => !(size <= TOLERANCE)),
      [],
    );
    t.diagnostic(`largest gap ${Math.max(...gaps.map(({ size }) => size)).toExponential(1)}`);
  });
}
