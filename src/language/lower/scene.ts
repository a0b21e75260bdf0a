import type { SceneKind } from '../../model/model';
import type { Measured } from '../../model/units';
import type { Expr } from '../../symbolic/expr';
import { LanguageError } from '../errors';
import { offerChoices } from '../suggest';
import type { Expression, StatementOf } from '../syntax/ast';
import { describeShape, scalar, type Tensor } from '../tensor';
import { checkArity } from './calls';
import type { Context } from './context';
import { addQuantity } from './declarations';
import { lowerAs, lowerValueAs } from './expressions';
import { lowerRobotFigure } from './robots';
import { lowerFigureOptions, readShape } from './scene-options';
import type { Scope } from './scope';

/** A `vector` has the dimension of the item's first point; an `extent` is that, or one number for every axis. */
type Slot = 'vector' | 'extent' | 'scalar' | 'attitude' | 'shape' | 'robot';

interface Figure {
  signature: string;
  doc: string;
  slots: Slot[];
  fewest?: number;
  most?: number;
}

export const FIGURES: Record<SceneKind, Figure> = {
  path: { signature: 'path(p)', doc: 'The track of a point over the whole time span.', slots: ['vector'] },
  point: { signature: 'point(p)', doc: 'A marker.', slots: ['vector'] },
  circle: { signature: 'circle(centre, radius)', doc: 'A circle.', slots: ['vector', 'scalar'] },
  sphere: { signature: 'sphere(centre, radius)', doc: 'A ball.', slots: ['vector', 'scalar'] },
  ellipsoid: {
    signature: 'ellipsoid(centre, radii, attitude?)',
    doc: 'An ellipsoid, or in 2D an ellipse.',
    slots: ['vector', 'extent', 'attitude'],
    fewest: 2,
  },
  box: {
    signature: 'box(centre, size, attitude?)',
    doc: 'A box with the given side lengths.',
    slots: ['vector', 'extent', 'attitude'],
    fewest: 2,
  },
  cylinder: {
    signature: 'cylinder(from, to, radius)',
    doc: 'A cylinder between two points.',
    slots: ['vector', 'vector', 'scalar'],
  },
  plane: { signature: 'plane(point, normal)', doc: 'A plane, or in 2D a line.', slots: ['vector', 'vector'] },
  cone: {
    signature: 'cone(apex, axis, half_angle)',
    doc: 'A cone that opens along its axis.',
    slots: ['vector', 'vector', 'scalar'],
  },
  arrow: { signature: 'arrow(from, vector)', doc: 'An arrow from a point.', slots: ['vector', 'vector'] },
  link: {
    signature: 'link(p0, p1, ...)',
    doc: 'Bars that join the points in turn.',
    slots: ['vector', 'vector'],
    most: Infinity,
  },
  body: {
    signature: 'body(p, attitude, shape?, size?)',
    doc: 'A vehicle: a "rocket", "quadrotor", "aircraft", "car" or "satellite", or the solid in an STL file.',
    slots: ['vector', 'attitude', 'shape', 'scalar'],
    fewest: 2,
  },
  planet: {
    signature: 'planet(centre, radius, surface?)',
    doc: 'A lit globe: "earth" (the default), "mars", "moon" or "sun".',
    slots: ['vector', 'scalar', 'shape'],
    fewest: 2,
  },
  ring: {
    signature: 'ring(centre, normal, radius)',
    doc: 'A hoop, with an opening of this radius.',
    slots: ['vector', 'vector', 'scalar'],
  },
  gate: {
    signature: 'gate(centre, normal, width)',
    doc: 'An upright frame, with a square opening.',
    slots: ['vector', 'vector', 'scalar'],
  },
  robot: {
    signature: 'robot(robot, q)',
    doc: 'A robot, from the shapes and STL meshes of its URDF.',
    slots: ['robot', 'vector'],
  },
};

export function lowerShow(context: Context, scope: Scope, { item, options }: StatementOf<'show'>): void {
  const call = item.value;
  if (call.kind !== 'call')
    throw new LanguageError('`show` takes figures, such as path(r) or sphere(centre, radius)');
  const { name, span } = call.callee;
  if (!Object.hasOwn(FIGURES, name)) {
    throw new LanguageError(`Unknown figure \`${name}\`${offerChoices(name, Object.keys(FIGURES))}`, span);
  }
  const kind = name as SceneKind;
  const { signature, slots, fewest = slots.length, most = slots.length } = FIGURES[kind];
  checkArity(signature, call.args.length, fewest, most);
  if (kind === 'robot') {
    const figure = lowerRobotFigure(context, scope, call, signature);
    const { style, shade } = lowerFigureOptions(context, scope, kind, options);
    const args = shade ? [...figure.args, [shade]] : figure.args;
    context.draft.scene.push({
      kind,
      args,
      label: item.text,
      span: item.span,
      style: { ...style, ...figure.style },
    });
    return;
  }

  const lower = (e: Expression, i: number, shape?: number[]): Tensor =>
    lowerAs(context, scope, e, { what: `Argument ${i + 1} of ${signature}`, shape });
  const anchor = lower(call.args[0], 0);
  const dimension = anchor.elements.length;
  if (anchor.shape.length !== 1 || dimension < 2 || dimension > 3) {
    throw new LanguageError(
      `A point must be a vector of 2 or 3, but this is ${describeShape(anchor.shape)}`,
      call.args[0].span,
    );
  }
  const { style, shade } = lowerFigureOptions(context, scope, kind, options);
  const shaped = call.args[slots.indexOf('shape')] as Expression | undefined;
  if (shaped) style.shape = readShape(kind, shaped);
  const lowerSlot = (e: Expression, i: number): Expr[] => {
    const slot = slots[i] ?? 'vector';
    if (slot === 'attitude' && kind === 'body') {
      const { shape, elements } = lower(e, i);
      if (shape.length === 1 && shape[0] === dimension) return [...elements];
    }
    if (slot === 'extent') return [...lower(e, i, [dimension]).elements];
    if (slot === 'scalar' || (slot === 'attitude' && dimension === 2)) return [...lower(e, i, []).elements];
    const { shape, elements } = i === 0 ? anchor : lower(e, i);
    const length = slot === 'attitude' ? 4 : dimension;
    if (shape.length === 1 && shape[0] === length) return [...elements];
    const wanted =
      slot === 'attitude'
        ? `a quaternion, a vector of 4${kind === 'body' ? ', or a direction' : ''}`
        : `a vector of ${length}, like the first`;
    throw new LanguageError(
      `Argument ${i + 1} of ${signature} must be ${wanted}, but this is ${describeShape(shape)}`,
      e.span,
    );
  };
  const args = call.args.flatMap((e, i) => (e === shaped ? [] : [lowerSlot(e, i)]));
  if (shade) args.push([shade]);
  const axes = context.outline.hasUnits ? axesOf(context, call.args[0], dimension) : undefined;
  context.draft.scene.push({
    kind,
    args,
    label: item.text,
    span: item.span,
    ...(axes && { axes }),
    ...(Object.keys(style).length > 0 && { style }),
  });
}

/** The unit of each coordinate of a point that has just been lowered. */
function axesOf({ units, measures }: Context, point: Expression, count: number): Measured[] {
  const { dimensions, style } = measures.of(point);
  return Array.from({ length: count }, (_, i) => {
    const axis: Measured = {};
    units.describe(axis, {
      dimensions: scalar(dimensions.elements[i]),
      style: point.kind === 'list' ? measures.of(point.items[i]).style : style,
    });
    return axis;
  });
}

export function lowerPlot(context: Context, scope: Scope, { item }: StatementOf<'plot'>): void {
  const value = lowerValueAs(context, scope, item.value, { what: 'A plot' });
  const { outside } = context.timeline;
  const name = scope.pass ? `${item.text} (${scope.pass})` : item.text;
  const what = `the plot \`${name}\``;
  if (outside.isClaimed(what))
    return context.report.warn('This is already plotted', item.span, { code: 'duplicate' });
  outside.claim(what, item.span);
  // A plot of a name shares that name's values in results, and so its unit.
  const style = context.units.of(value)?.style;
  const declared = item.value.kind === 'name' && style?.isDeclared ? style : undefined;
  addQuantity(context, { name, kind: 'plot', span: item.span }, value, declared);
}
