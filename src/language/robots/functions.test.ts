import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { BoxGeometry, Mesh } from 'three';
import { STLExporter } from 'three/addons/exporters/STLExporter.js';
import { describe, expect, test } from 'vitest';
import { fixture, gap, header, joint, link, MASS, robotFunction, urdf } from '../../../tests/support/robots';
import { compileText, conic } from '../../../tests/support/solve';
import { EXPORTS } from '../../formats/export/targets';
import { analyze } from '../analyze';
import { fittedTo, nearestOn } from './capsules';
import { distance, minus, plus } from './poses';
import { starterProblem } from './starter';

const ARM = { 'r.urdf': fixture('arm.urdf') };
const SEVEN = { 'r.urdf': readFileSync('examples/seven-joint-arm.urdf', 'utf8') };
const number = fc.noBias(fc.integer({ min: -1e6, max: 1e6 })).map((k) => (k + 0.5) / 1e6);
const numbers = (length: number) => fc.array(number, { minLength: length, maxLength: length });

/** Of a convex function from 0 to 1, by ternary search. */
function least(f: (s: number) => number): number {
  let [low, high] = [0, 1];
  for (let step = 0; step < 60; step++) {
    const [a, b] = [(2 * low + high) / 3, (low + 2 * high) / 3];
    [low, high] = f(a) < f(b) ? [low, b] : [a, high];
  }
  return f(low);
}
const along = (from: number[], to: number[], s: number) => plus(from, minus(to, from), s);

describe('clearance', () => {
  // The fixture's moving shapes: a cylinder along the boom, and a sphere on the hand.
  const axes = robotFunction(
    'concat(link_position(arm, q, "boom"), link_position(arm, q, "boom") + 0.4 * link_rotation(arm, q, "boom")[:, 0], link_position(arm, q, "hand"))',
    ARM,
  );
  const shapesAt = (point: number[]) => {
    const all = axes.value(point);
    return [
      { from: all.slice(0, 3), to: all.slice(3, 6), radius: 0.05 },
      { from: all.slice(6), to: all.slice(6), radius: 0.06 },
    ];
  };
  const atRandom = (check: (point: number[]) => void) =>
    fc.assert(fc.property(numbers(12), check), { seed: 1, numRuns: 25 });

  test('from a sphere or a capsule is the least distance between their points', () => {
    const ours = robotFunction(
      'concat(sphere_clearance(arm, q, v[0:3], 0.1), capsule_clearance(arm, q, v[0:3], u[0:3], 0.1))',
      ARM,
    );
    atRandom((point) => {
      const [start, end] = [point.slice(4, 7), point.slice(8, 11)];
      const truth = [start, end].flatMap((other) =>
        shapesAt(point).map(
          ({ from, to, radius }) =>
            least((s) => least((t) => distance(along(from, to, s), along(start, other, t)))) - radius - 0.1,
        ),
      );
      expect(gap(ours.value(point), truth)).toBeLessThan(1e-9);
    });
  });

  test('from a box errs to the safe side, by under an eighth of the radius', () => {
    const ours = robotFunction(
      'min(box_clearance(arm, q, v[0:3], [0.2, 0.4, 0.6], [1, 0, 0, 1], "boom"))',
      ARM,
    );
    atRandom((point) => {
      const [{ from, to, radius }] = shapesAt(point);
      const outside = (s: number) =>
        Math.hypot(
          ...minus(along(from, to, s), point.slice(4, 7)).map((x, i) =>
            Math.max(Math.abs(x) - [0.2, 0.1, 0.3][i], 0),
          ),
        );
      const [truth, [found]] = [least(outside) - radius, ours.value(point)];
      expect(found).toBeLessThanOrEqual(truth);
      if (truth > 0) expect(found).toBeGreaterThan(truth - radius / 8);
    });
  });

  test('from a plane is the height of each end', () => {
    const ours = robotFunction('plane_clearance(arm, q, [0, 0, -1], [0, 0, 2])', ARM);
    atRandom((point) => {
      const [boom, hand] = shapesAt(point);
      const truth = [boom.from[2] + 0.95, boom.to[2] + 0.95, hand.to[2] + 0.94];
      expect(gap(ours.value(point), truth)).toBeLessThan(1e-14);
    });
  });

  test('between links is the least distance too, and leaves out shapes that always overlap', () => {
    const ours = robotFunction('self_clearance(arm, q, "boom", "hand")', ARM);
    atRandom((point) => {
      const [boom, hand] = shapesAt(point);
      expect(
        gap(ours.value(point), [least((s) => distance(along(boom.from, boom.to, s), hand.to)) - 0.11]),
      ).toBeLessThan(1e-9);
    });
    // Of the six pairs of four shapes, two always overlap at the elbow and the wrist.
    const all = robotFunction('self_clearance(arm, q)', SEVEN);
    expect(all.value([0, 1, 0, 1, 0, 1, 0]).map(Math.sign)).toEqual([1, 1, 1, 1]);
  });

  test('has the slopes that differences give', () => {
    const ours = robotFunction(
      'concat(capsule_clearance(arm, q, v[0:3], u[0:3], 0.1), box_clearance(arm, q, v[0:3], 0.5), self_clearance(arm, q))',
      ARM,
    );
    atRandom((point) => {
      const slopes = ours.slopes(point);
      point.forEach((x, j) => {
        const [ahead, behind] = [1e-6, -1e-6].map((h) => ours.value(point.with(j, x + h)));
        expect(
          gap(
            slopes.map((row) => row[j]),
            minus(ahead, behind).map((d) => d / 2e-6),
          ),
        ).toBeLessThan(1e-6);
      });
    });
  });

  test('takes a capsule round an STL mesh, and warns where the mesh is missing', () => {
    const mesh =
      '<collision><geometry><mesh filename="bar.stl" scale="0.001 0.001 0.001"/></geometry></collision>';
    const files = {
      'r.urdf': urdf(link('base'), link('bar', MASS + mesh), joint('j', 'continuous', 'base', 'bar')),
    };
    const stl = new STLExporter().parse(new Mesh(new BoxGeometry(60, 80, 1000)));
    const text = 'sphere_clearance(arm, q, [1, 0, 0.4], 0.25)';
    const found = robotFunction(text, { ...files, 'bar.stl': stl });
    expect([found.value()[0], found.warnings]).toEqual([expect.closeTo(0.7, 9), []]);
    expect(robotFunction(text, files).warnings[1]).toMatch(/not the real robot's clearance: the link `bar`/);
  });

  test('a fitted capsule holds every point', () => {
    const check = fc.property(fc.array(numbers(3), { minLength: 1, maxLength: 12 }), (points) => {
      const capsule = fittedTo(points);
      for (const point of points)
        expect(distance(point, nearestOn(capsule, point))).toBeLessThanOrEqual(capsule.radius + 1e-12);
    });
    fc.assert(check, { seed: 1 });
  });
});

describe('inverse kinematics', () => {
  test('reaches any pose that the arm can take, within its limits', () => {
    const check = fc.property(numbers(7), (pose) => {
      const [position, rotation] = ['position', 'rotation'].map(
        (part) => (q: string) => `link_${part}(arm, ${q}, "tool")`,
      );
      const wanted = `2 * [${pose}]`;
      const found = `inverse_kinematics(arm, 0, "tool", ${position(wanted)}, ${rotation(wanted)})`;
      const text = `[norm(${position(found)} - ${position(wanted)}) + norm(${rotation(found)} - ${rotation(wanted)}), max(abs(${found}) - upper_limits(arm))]`;
      const [miss, beyond] = robotFunction(text, SEVEN).value();
      expect(miss).toBeLessThan(1e-6);
      expect(beyond).toBeLessThanOrEqual(0);
    });
    fc.assert(check, { seed: 1, numRuns: 5 });
  });

  test('warns of a goal out of reach, and comes as near as it can', () => {
    const { value, warnings } = robotFunction(
      'link_position(arm, inverse_kinematics(arm, 0, "tool", [0, 3, 0.33]), "tool")',
      SEVEN,
    );
    expect(warnings).toEqual([expect.stringContaining('No pose was found')]);
    expect(gap(value(), [0, 0.96, 0.33])).toBeLessThan(1e-3);
  });
});

describe('in a text', () => {
  const errorsOf = (lines: string) =>
    analyze(header() + lines, ARM).diagnostics.flatMap(({ severity, message }) =>
      severity === 'error' ? message : [],
    );

  test.each([
    ['let a = arm + 1', /`arm` is a robot, which has no value/],
    ['let a = 2 * robot("r.urdf")', /A robot has no value/],
    ['let a = mass_matrix(q, q)', /takes a robot first/],
    ['let a = mass_matrix(arm, q[0:3])', /`q` must be a vector of 4, as `r.urdf` has 4 moving joints/],
    ['let a = mass_matrix(arm, q[0])', /must be a vector of 4/],
    ['let a = link_position(arm, q, "tol")', /has no link `tol`; did you mean `tool`/],
    ['let a = link_position(arm, q, tool)', /`link` must be a name in double quotes/],
    ['let a = sphere_clearance(arm, q, 0, 1, "rod")', /`rod` has no <collision>/],
    ['let a = inverse_kinematics(arm, q, "tool", 0)', /cannot depend on the control `q`/],
    ['const b = robot("r.urdf", "waste")', /has no joint `waste`/],
    ['const b = robot("../r.urdf")', /must be in the problem's folder/],
    ['const b = robot("r.urdf", [0, 0, -1] kg)', /gravity is in m\/s\^2/],
    ['always: link_position(arm, q, "tool") <= 1 kg', /is in m, but .* is in kg/],
    ['let a = forward_dynamics(arm, q, v, [1, 1, 1, 1] N*m)', /is in N .*, but .* is in N\*m/],
  ])('%s is refused', (lines, message) => expect(errorsOf(lines)).toEqual([expect.stringMatching(message)]));

  test('a function may take a robot, or use one, and `robot` is still free as a name', () => {
    const lines = 'fn tip(r, x) = link_position(r, x, "tool")\nfn own(x) = tip(arm, x)\nlet robot = own(q)';
    expect(errorsOf(lines)).toEqual([]);
  });

  test("units follow each joint's type", () => {
    const lines =
      'let a = forward_dynamics(arm, q, v, u), turn = u[0], push = u[2], slide = a[2]\nlet mass = mass_matrix(arm, q)[2, 2], gap = sphere_clearance(arm, q, [1, 1, 1] m, 2 cm)';
    const { quantities } = analyze(header() + lines, ARM).model!;
    expect(quantities.slice(-5).map(({ unit }) => unit?.name)).toEqual(['N*m', 'N', 'm/s^2', 'kg', 'm']);
  });
});

test.each(['arm.urdf', 'pendulum.urdf'])('the problem that is offered for %s solves', async (name) => {
  const text = fixture(name);
  const result = await compileText(starterProblem(name, text), { [name]: text }).solve({
    conic,
    errorBar: false,
  });
  expect([result.status, result.warnings]).toEqual(['optimal', []]);
  expect(result.objective).toBeGreaterThan(0.01);
});

test('the problem that is offered holds a gripper still, and keeps odd names as text', () => {
  const fingers = ['left', 'right'].flatMap((side, i) => [
    link(`${side}_finger`, MASS),
    joint(
      side,
      'prismatic',
      'tool',
      `${side}_finger`,
      `<limit lower="0" upper="1"/>${i ? '<mimic joint="left"/>' : ''}`,
    ),
  ]);
  const text = fixture('arm.urdf')
    .replace('</robot>', `${fingers.join('')}</robot>`)
    .replaceAll('"tool"', `'t"#\\'`);
  const { model, diagnostics } = analyze(starterProblem('a.urdf', text), { 'a.urdf': text });
  expect([diagnostics, model!.robots![0].names]).toEqual([[], ['waist', 'shoulder', 'reach', 'wrist']]);
});

test("the manual's example gives the objective that it says, and can be written as a script", async () => {
  const source = /```ocp\n([^]*?)```/.exec(readFileSync('docs/robots.md', 'utf8'))![1];
  const problem = compileText(source, { 'seven-joint-arm.urdf': SEVEN['r.urdf'] });
  const { status, objective } = await problem.solve({ conic, errorBar: false });
  expect([status, objective.toFixed(3)]).toEqual(['optimal', /# gives (\S+)/.exec(source)![1]]);
  expect(EXPORTS.casadi.write(problem.model).diagnostics).toEqual([]);
});
