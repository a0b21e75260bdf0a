import { Color, type Vector3 } from 'three';
import type { Palette } from '../theme/palette';
import { ring, type Mark } from './marks';
import { LAYERS, shadeOf, type Layer, type Painter } from './painter';
import type { Viewpoint } from './viewpoint';

/** Sizes a canvas to the view, clears it, and gives its context in CSS pixels. */
export function freshContext(canvas: HTMLCanvasElement, { size }: Viewpoint): CanvasRenderingContext2D {
  const [width, height] = [size.x, size.y].map((length) => Math.floor(length * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext('2d')!;
  context.reset();
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}

/** For 2D scenes, and for browsers with no WebGL: no depth and no shading. Solids other than spheres show only their wires. */
export class PlainPainter implements Painter {
  readonly canvas = document.createElement('canvas');
  private readonly layers: Record<Layer, Mark[]> = { behind: [], standing: [], moving: [] };
  private stops: Color[] = [];

  constructor(private readonly viewpoint: Viewpoint) {}

  set(layer: Layer, marks: Mark[], { ramp }: Palette): void {
    this.layers[layer] = marks;
    this.stops = ramp.map((colour) => new Color(colour));
  }

  render(): void {
    const context = freshContext(this.canvas, this.viewpoint);
    Object.assign(context, { lineCap: 'round', lineJoin: 'round' });
    for (const mark of LAYERS.flatMap((layer) => this.layers[layer])) {
      Object.assign(context, {
        fillStyle: mark.colour,
        strokeStyle: mark.colour,
        globalAlpha: mark.opacity ?? 1,
      });
      this.paint(context, mark);
    }
  }

  dispose(): void {}

  private paint(context: CanvasRenderingContext2D, mark: Mark): void {
    if (mark.kind === 'fill') {
      context.fill(this.path(mark.points));
    } else if (mark.kind === 'dots') {
      context.lineWidth = mark.size;
      for (const point of mark.points) context.stroke(this.path([point, point], 0.01));
    } else if (mark.kind === 'lines') {
      context.lineWidth = mark.width;
      mark.runs.forEach((run, r) => {
        if (!mark.shades) return context.stroke(this.path(run));
        for (let i = 1; i < run.length; i++) {
          context.strokeStyle = shadeOf(this.stops, mark.shades[r][i]).getStyle();
          context.stroke(this.path(run.slice(i - 1, i + 1)));
        }
      });
    } else if (mark.form === 'sphere') {
      context.fill(this.path(ring(mark.centre, this.viewpoint.camera.quaternion, Math.min(...mark.scale))));
    }
  }

  /** A stroke of no length is not drawn, so a dot's second point is nudged. */
  private path(points: readonly Vector3[], nudge = 0): Path2D {
    const path = new Path2D();
    points
      .map((point) => this.viewpoint.toScreen(point))
      .forEach(({ x, y }, i) => path.lineTo(x + i * nudge, y));
    return path;
  }
}
