import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fixture, gap, header, joint, link, MASS, robotFunction, urdf } from '../../../tests/support/robots';
import { analyze } from '../analyze';
import { placesOf } from './meshes';

const RANGE = '<limit lower="-1" upper="2" effort="3" velocity="4"/>';
const [BASE, UPPER, LOWER] = [link('base'), link('upper', MASS), link('lower', MASS)];
const SHOULDER = joint('shoulder', 'revolute', 'base', 'upper', RANGE);
const elbow = (type = 'revolute', inner = RANGE) => joint('elbow', type, 'upper', 'lower', inner);
const twoLinks = (last = elbow(), lower = LOWER) => urdf(BASE, UPPER, lower, SHOULDER, last);
const of = (text: string, file: string, robot?: string) => robotFunction(text, { 'r.urdf': file }, robot);
const visual = (shape: string) => `<visual><geometry>${shape}</geometry></visual>`;

describe('a file is refused, by its line and element, if it has', () => {
  const laughs = '<!DOCTYPE robot [\n<!ENTITY a "aa">\n<!ENTITY b "&a;&a;">]>';
  // prettier-ignore
  test.each([
    ['a floating base', twoLinks(elbow('floating')), /line 6: the joint `elbow` is floating.*make it "fixed"/],
    ['a planar joint', twoLinks(elbow('planar')), /line 6: the joint `elbow` is planar/],
    ['a misspelt type', twoLinks(elbow('revolut')), /line 6: .*did you mean `revolute`/],
    ['a link with two parents', twoLinks(`${elbow()}\n${joint('tie', 'fixed', 'base', 'lower')}`), /line 7: the joint `tie` makes a closed loop.*remove the joint/],
    ['a ring of links', twoLinks(`${elbow()}\n${joint('tie', 'fixed', 'lower', 'base')}`), /makes a closed loop, as the link `\w+` is its own ancestor/],
    ['a loop joint', twoLinks(`${elbow()}<drake:loop_joint name="a"/>`), /line 6: `<drake:loop_joint>` makes a closed loop/],
    ['a mimic joint', twoLinks(elbow('revolute', '<mimic joint="shoulder"/>')), /line 6: the joint `elbow` is a mimic of `shoulder`.*robot\("r.urdf", "shoulder"\)/],
    ['a xacro element', twoLinks('<xacro:arm prefix="left"/>'), /line 6: `<xacro:arm>` is xacro.*expand it first/],
    ['a xacro expression', twoLinks(elbow('revolute', '<origin rpy="0 ${pi / 2} 0"/>')), /line 6: rpy=.* is xacro/],
    ['entities', laughs + twoLinks(), /line 2: <!ENTITY> is never expanded/],
    ['an outside entity', '<!DOCTYPE robot [<!ENTITY a SYSTEM "other.xml">]>' + twoLinks('&a;'), /line 1: <!ENTITY>/],
    ['an undeclared entity', twoLinks('&a;'), /line 6: this is not valid XML.*&a;/],
    ['no end', twoLinks().slice(0, -3), /line 7: this is not valid XML/],
    ['nothing', '', /line 1: this is not valid XML/],
    ['another format', '<sdf version="1.6"/>', /this is SDF, so convert it/],
    ['a link with no joint', twoLinks(''), /line 4: no joint connects the links `lower` and `base`/],
    ['a joint to no link', twoLinks(joint('elbow', 'fixed', 'upper', 'lowr')), /line 6: .*`lowr`.*did you mean `lower`/],
    ['one name twice', twoLinks(elbow(), UPPER), /line 4: there is already a link `upper`/],
    ['two origins', twoLinks(elbow('fixed', '<origin/>\n<origin/>')), /line 7: this is a second <origin>/],
    ['a decimal comma', twoLinks(elbow('fixed', '<origin xyz="0,1 0 0"/>')), /line 6: the `xyz` of <origin>.*no comma/],
    ['too few numbers', twoLinks(elbow('fixed', '<origin xyz="1 0"/>')), /must be 3 numbers/],
    ['an infinite number', twoLinks(elbow('fixed', '<origin xyz="1e999 0 0"/>')), /must be 3 numbers/],
    ['no axis', twoLinks(elbow('revolute', '<axis xyz="0 0 0"/>')), /the axis of the joint `elbow` is 0/],
    ['limits the wrong way round', twoLinks(elbow('revolute', '<limit lower="1" upper="-1"/>')), /`elbow` has its lower limit above/],
    ['a negative mass', twoLinks(elbow(), LOWER.replace('value="1"', 'value="-1"')), /line 4: .*`lower` has a negative mass/],
    ['an unknown shape', twoLinks(elbow(), link('lower', visual('<cone/>'))), /line 4: `<cone>` is not a shape/],
    ['no moving joint', urdf(BASE), /no joint that moves/],
    ['deep nesting', urdf('<a>'.repeat(5000)), /limit of 100 levels/],
    ['too many links', urdf(BASE.repeat(1001)), /limit of 1,000 links/],
    ['too many tags', urdf('<a/>'.repeat(200_001)), /limit of 200,000 tags/],
    ['too many characters', ' '.repeat(4_000_001), /limit of 4,000,000 characters/],
  ])('%s', (_, file, message) => {
    expect(analyze(header(), { 'r.urdf': file }).diagnostics).toMatchObject([
      { severity: 'error', span: { line: 1 }, message: expect.stringMatching(message) },
    ]);
  });
});

test('a moving link with no mass gets a warning, and an error only where its joint moves nothing', () => {
  const file = twoLinks(elbow(), link('lower'));
  expect(of('mass_matrix(arm, q)', file).warnings).toEqual([
    expect.stringMatching(/line 4: the link `lower` moves but has no mass/),
  ]);
  expect(() => of('forward_dynamics(arm, q, v, u)', file)).toThrow(
    /line 4: the link `lower` has no mass for the joint `elbow`.*<inertial>/,
  );
  const onAxis = link('lower', '<inertial><mass value="1"/><inertia ixx="0" iyy="1" izz="1"/></inertial>');
  expect(() => of('forward_dynamics(arm, q, v, u)', twoLinks(elbow(), onAxis))).toThrow(
    /`lower` has no inertia/,
  );
  const gimbal = urdf(BASE, link('upper'), LOWER, SHOULDER, elbow('continuous', '<axis xyz="0 1 0"/>'));
  expect(of('forward_dynamics(arm, q, v, u)', gimbal).value().every(Number.isFinite)).toBe(true);
});

test('a missing mesh gets a warning, and the robot is drawn without it', () => {
  const file = twoLinks(
    elbow(),
    link('lower', MASS + visual('<mesh filename="package://arm/meshes/Lower.STL"/>')),
  );
  const solids = (files: object) => {
    const { model, diagnostics } = analyze(`${header()}show robot(arm, q + v + u)`, {
      'r.urdf': file,
      ...files,
    });
    const warnings = diagnostics.filter(({ code }) => code === 'robot').map(({ message }) => message);
    return [warnings, model!.scene[0].style!.robot!.parts.map(({ solid }) => solid)];
  };
  expect(solids({})).toMatchObject([
    [expect.stringMatching(/^There is no file `Lower.STL`, so the link `lower` .*line 4/)],
    [{ kind: 'capsule' }],
  ]);
  expect(solids({ 'meshes/Lower.STL': '' })).toMatchObject([
    [],
    [{ kind: 'mesh', file: 'meshes/Lower.STL' }],
  ]);
});

test("a mesh is looked for only inside the problem's folder", () => {
  expect(placesOf('urdf/r.urdf', '../meshes/a.stl')).toEqual([
    'urdf/meshes/a.stl',
    'meshes/a.stl',
    'urdf/a.stl',
    'a.stl',
  ]);
  expect(placesOf('r.urdf', 'file:///home/../b/a.stl')).toEqual(['home/b/a.stl', 'b/a.stl', 'a.stl']);
  expect(placesOf('r.urdf', 'C:\\b\\a.stl')).toEqual(['b/a.stl', 'a.stl']);
});

test('limits are in the order of the file, and infinite where it gives none', () => {
  const file = urdf(
    elbow('continuous', '<limit lower="-1" upper="1" effort="5" velocity="0"/>'),
    BASE,
    UPPER,
    LOWER,
    SHOULDER,
  );
  const all = '[lower_limits(arm), upper_limits(arm), speed_limits(arm), effort_limits(arm)]';
  expect(of(all, file).value()).toEqual([-Infinity, -1, Infinity, 2, Infinity, 4, 5, 3]);
  const { value, warnings } = of(
    'upper_limits(arm)',
    twoLinks(elbow('revolute', '<limit lower="0" upper="0"/>')),
  );
  expect([value(), warnings]).toEqual([[2, Infinity], [expect.stringContaining('`elbow` has no range')]]);
});

test('a joint that is held stays at the limit nearest 0, and takes its mimics with it', () => {
  const raised = joint(
    'lift',
    'prismatic',
    'base',
    'upper',
    '<axis xyz="0 0 2"/><limit lower="0.5" upper="1"/>',
  );
  const follower = elbow(
    'prismatic',
    '<axis xyz="0 1 0"/><mimic joint="lift" multiplier="3" offset="0.25"/>',
  );
  const file = urdf(
    BASE,
    UPPER,
    LOWER,
    link('tip', MASS),
    raised,
    follower,
    joint('slide', 'prismatic', 'lower', 'tip', RANGE),
  );
  expect(of('link_position(arm, q, "tip")', file, 'robot("r.urdf", "lift")').value([7])).toEqual([
    7, 1.75, 0.5,
  ]);
});

test('what ROS reads is read, though strict XML forbids it', () => {
  const plain = fixture('arm.urdf');
  const odd = `\uFEFF\n<!-- a -- b <link name="x"/> -->${plain.replaceAll('\n', '\r\n')}`.replace(
    '</robot>',
    '<transmission><joint name="waist"/></transmission><gazebo><![CDATA[<xacro:a>]]></gazebo></robot>',
  );
  const [a, b] = [plain, odd].map((file) => of('mass_matrix(arm, q)', file).value([1, 2, 3, 4]));
  expect(gap(b, a)).toBe(0);
});

test('a damaged file gives a robot or a message about the file', () => {
  const plain = fixture('pendulum.urdf');
  const change = fc.tuple(
    fc.nat(plain.length),
    fc.nat(12),
    fc.constantFrom('', '<', '>', '"', '&', '-', '0', '<!--', '1e308', ' '),
  );
  const check = fc.property(fc.array(change, { minLength: 1, maxLength: 2 }), (changes) => {
    const file = changes.reduce(
      (text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut),
      plain,
    );
    const { diagnostics } = analyze(`${header()}show robot(arm, q)`, { 'r.urdf': file });
    for (const { severity, message } of diagnostics)
      if (severity === 'error') expect(message).toMatch(/^`r.urdf`/);
  });
  fc.assert(check, { seed: 1, numRuns: 200 });
});
