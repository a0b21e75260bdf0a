import { Vector2, Vector3 } from 'three';
import { compact } from '../format';
import type { Palette } from '../theme/palette';
import { floorUnder, roundStep } from './floor';
import { Z } from './marks';
import type { Viewpoint } from './viewpoint';

const PIXELS_PER_TICK = 56;

function ticks(low: number, high: number, step: number): number[] {
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  return count > 0 && count < 200 ? Array.from({ length: count }, (_, i) => (first + i) * step) : [];
}

/** Draws the grid, its numbers and the axes' names behind the scene. */
export class Axes {
  /** Written last, so that no line strikes through them. */
  private readonly labels: (() => void)[] = [];

  constructor(
    private readonly context: CanvasRenderingContext2D,
    private readonly viewpoint: Viewpoint,
    private readonly palette: Palette,
    private readonly names: readonly string[],
    /** Of each axis: one of the unit that it is numbered in, in the scene's. */
    private readonly factors: readonly number[],
  ) {}

  draw(): void {
    const { context, viewpoint } = this;
    context.font = '10.5px "Inter Variable", sans-serif';
    context.textBaseline = 'middle';
    context.lineWidth = 1;
    if (viewpoint.flat) this.drawSheet(Z);
    else if (viewpoint.direction !== 'oblique' && this.isSquareOn())
      this.drawSheet(new Vector3().setComponent(viewpoint.facingAxis(), 1));
    else this.drawFloor();
    for (const write of this.labels) write();
  }

  private isSquareOn(): boolean {
    const { camera } = this.viewpoint;
    return (
      Math.abs(camera.getWorldDirection(new Vector3()).getComponent(this.viewpoint.facingAxis())) > 1 - 1e-6
    );
  }

  /** Graph paper over the whole view. */
  private drawSheet(normal: Vector3): void {
    const { viewpoint, palette } = this;
    const { x: width, y: height } = viewpoint.size;
    const centre = viewpoint.bounds.getCenter(new Vector3());
    const [low, high] = [new Vector2(0, height), new Vector2(width, 0)].map((pixel) =>
      viewpoint.fromScreen(pixel, centre, normal),
    );
    if (!low || !high) return;
    [0, 1, 2]
      .filter((axis) => normal.getComponent(axis) === 0)
      .forEach((axis, upright) => {
        const [from, to] = [low, high].map((end) => end.getComponent(axis) / (this.factors[axis] ?? 1));
        const length = upright ? height : width;
        const step = roundStep((Math.abs(to - from) * PIXELS_PER_TICK) / length);
        for (const tick of ticks(Math.min(from, to), Math.max(from, to), step)) {
          const share = (tick - from) / (to - from);
          const at = Math.round(length * (upright ? 1 - share : share)) + 0.5;
          const ends = upright
            ? [new Vector2(0, at), new Vector2(width, at)]
            : [new Vector2(at, 0), new Vector2(at, height)];
          this.line(ends[0], ends[1], tick === 0 ? palette.axis : palette.grid);
          const text = compact(tick, 8);
          const room = upright ? 24 : 16 + this.context.measureText(text + (this.names[axis] ?? '')).width;
          if (at < 44 || at > length - room) continue;
          if (upright) this.label(text, new Vector2(6, at - 7), 'left');
          else this.label(text, new Vector2(at + 4, height - 9), 'left');
        }
        const corner = upright ? new Vector2(6, 14) : new Vector2(width - 8, height - 9);
        this.label(this.names[axis] ?? '', corner, upright ? 'left' : 'right', palette.text);
      });
  }

  /** A floor under the scene, numbered along its near edges, and a post for the height. */
  private drawFloor(): void {
    const { viewpoint, palette } = this;
    const { bounds, camera } = viewpoint;
    const [factor = 1] = this.factors;
    const { low, high, step } = floorUnder(bounds, factor);
    const screen = (point: Vector3): Vector2 => viewpoint.toScreen(point);
    const near = (axis: number): Vector3 => (camera.position.getComponent(axis) > 0 ? high : low);

    const feet = [low, low.clone().setX(high.x), high, low.clone().setY(high.y)];
    feet.forEach((corner, i) => this.line(screen(corner), screen(feet[(i + 1) % 4]), palette.axis));
    for (const axis of [0, 1]) {
      const across = 1 - axis;
      const outward = near(across) === high ? step : -step;
      const at = (value: number, beyond: number): Vector2 =>
        screen(
          low
            .clone()
            .setComponent(axis, value)
            .setComponent(across, near(across).getComponent(across) + beyond * outward),
        );
      const values = ticks(low.getComponent(axis), high.getComponent(axis), step);
      const stride = Math.ceil(34 / at(values[0], 0).distanceTo(at(values[0] + step, 0)));
      for (const tick of values) {
        const [from, to] = [low, high].map((end) => screen(end.clone().setComponent(axis, tick)));
        this.line(from, to, palette.border);
        const atCorner = axis === 1 && Math.abs(tick - near(1).y) < step / 2;
        if (Math.round(tick / step) % stride === 0 && !atCorner)
          this.label(compact(tick / factor, 8), beside(at(tick, 0), at(tick, 1), 18));
      }
      const middle = (low.getComponent(axis) + high.getComponent(axis)) / 2;
      this.label(this.names[axis], beside(at(middle, 0), at(middle, 1), 38), 'center', palette.text);
    }

    if (bounds.max.z - low.z < step / 2) return;
    const foot = feet.reduce((leftmost, other) => (screen(other).x < screen(leftmost).x ? other : leftmost));
    const up = (z: number): Vector2 => screen(foot.clone().setZ(z));
    this.line(up(low.z), up(bounds.max.z), palette.axis);
    for (const tick of ticks(low.z + step / 2, bounds.max.z, step)) {
      this.line(up(tick), up(tick).add({ x: 5, y: 0 }), palette.axis);
      this.label(compact(tick / factor, 8), up(tick).add({ x: -4, y: 0 }), 'right');
    }
    this.label(this.names[2], up(bounds.max.z).add({ x: 0, y: -12 }), 'center', palette.text);
  }

  private line(from: Vector2, to: Vector2, colour: string): void {
    const { context } = this;
    context.strokeStyle = colour;
    context.beginPath();
    context.moveTo(from.x, from.y);
    context.lineTo(to.x, to.y);
    context.stroke();
  }

  private label(
    text: string,
    at: Vector2,
    align: CanvasTextAlign = 'center',
    colour = this.palette.muted,
  ): void {
    this.labels.push(() => {
      const halo = { strokeStyle: this.palette.panel, lineWidth: 3, lineJoin: 'round' };
      Object.assign(this.context, { ...halo, fillStyle: colour, textAlign: align });
      this.context.strokeText(text, at.x, at.y);
      this.context.fillText(text, at.x, at.y);
    });
  }
}

/** So many pixels from one point towards another. */
function beside(from: Vector2, towards: Vector2, pixels: number): Vector2 {
  return towards.sub(from).setLength(pixels).add(from);
}
