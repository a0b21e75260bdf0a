import { isConstant, type Expr } from './expr';
import type { Graph } from './graph';

const MOST_PIECES = 64;
const MOST_DEPTH = 64;

/**
 * Expressions whose largest is `root`. So `abs(x) <= 1` can be two smooth rows, in place of one with a corner.
 * Corners that add up, as in a 1-norm, are left whole: their pieces would multiply.
 */
export function piecesOf(graph: Graph, root: Expr): Expr[] {
  let budget = MOST_PIECES * MOST_DEPTH;
  /** `e` is the largest of the pieces for a `sign` of 1, and the least for -1. */
  const split = (e: Expr, sign: number, depth: number): Expr[] => {
    if (depth > MOST_DEPTH || budget-- < 0) return [e];
    const [a, b] = e.args;
    const within = (arg: Expr, direction: number): Expr[] => split(arg, direction, depth + 1);
    const negated = (arg: Expr): Expr[] => within(arg, -sign).map((piece) => graph.neg(piece));
    let pieces = [e];
    if (e.op === (sign > 0 ? 'max' : 'min')) pieces = [...within(a, sign), ...within(b, sign)];
    else if (e.op === 'abs' && sign > 0) pieces = [...within(a, sign), ...negated(a)];
    else if (e.op === 'neg') pieces = negated(a);
    else if (e.op === 'add' || e.op === 'sub') {
      const [left, right] = [within(a, sign), e.op === 'add' ? within(b, sign) : negated(b)];
      if (left.length === 1 || right.length === 1)
        pieces = left.flatMap((x) => right.map((y) => graph.add(x, y)));
    } else if (e.op === 'mul' && (isConstant(a) || isConstant(b))) {
      const [factor, rest] = isConstant(a) ? [a, b] : [b, a];
      pieces = within(rest, factor.value < 0 ? -sign : sign).map((piece) => graph.mul(factor, piece));
    }
    return pieces.length > 1 && pieces.length <= MOST_PIECES ? pieces : [e];
  };
  return split(root, 1, 0);
}
