import { Vector3, type Box3 } from 'three';
import type { Snapshot } from '../../result/result';
import type { Palette } from '../theme/palette';
import { labelled } from '../units';
import { Axes } from './axes';
import { plural, significant } from '../format';
import { Composition, outline } from './compose';
import type { Content } from './content';
import { loadFigures } from './figures';
import { framingOf, MOST_SHAPES } from './framing';
import { drawKey, drawLabels, keyLeft, type KeyEntry } from './key';
import { sceneryOf, type Scenery } from './default-scene';
import { vector } from './marks';
import type { Painter } from './painter';
import { pathsOf } from './paths';
import { freshContext, PlainPainter } from './plain-painter';
import { Viewpoint, type Direction } from './viewpoint';
import { WebGlPainter } from './webgl-painter';

/** What the controls around the canvas need to know after each drawing. */
export interface Drawn {
  viewpoint: Viewpoint;
  snapshot: Snapshot;
  scenery: Scenery;
  key: KeyEntry[];
  marker?: Vector3;
}

const MOST_GHOSTS = 8;

/** The camera stays while the scene's bounds move by less than these shares of their size. */
const REFIT_SHARE = { grown: 0.04, shrunk: 0.12 };

/** Draws the scene into an element, at most once a frame and only after a change. */
export class Stage {
  private readonly viewpoint: Viewpoint;
  private painter: Painter;
  private readonly plain: Painter;
  /** Made for the first 3D scene. */
  private spatial?: Painter;
  private readonly backdrop = document.createElement('canvas');
  /** For the figures' labels. It stays empty, and of no size, in a scene with none. */
  private readonly front = Object.assign(document.createElement('canvas'), { width: 0 });
  private readonly observer: ResizeObserver;
  private content?: Content;
  private built?: {
    content: Content;
    scenery: Scenery;
    composition: Composition;
    framing: string;
    key: KeyEntry[];
  };
  private cursor?: number;
  private backdropKey = '';
  private mustFit = false;
  /** Cancels the drawing that is due. */
  private cancel?: () => void;

  constructor(
    private readonly element: HTMLElement,
    private readonly onDrawn: (drawn: Drawn) => void,
  ) {
    this.viewpoint = new Viewpoint(element, () => this.invalidate());
    this.painter = this.plain = new PlainPainter(this.viewpoint);
    element.append(this.backdrop, this.painter.canvas, this.front);
    this.observer = new ResizeObserver(([{ contentRect }]) => {
      if (contentRect.width * contentRect.height === 0) return;
      this.viewpoint.resize(contentRect.width, contentRect.height);
      this.mustFit ||= !this.viewpoint.moved;
      this.invalidate();
    });
    this.observer.observe(element);
  }

  show(content: Content | undefined): void {
    this.content = content;
    if (!content) this.built = undefined;
    else
      void loadFigures(content.snapshot.scene)?.then(() => this.element.contains(this.front) && this.fit());
    this.invalidate();
  }

  setCursor(cursor: number | undefined): void {
    this.cursor = cursor;
    this.invalidate();
  }

  follow(following: boolean): void {
    this.viewpoint.following = following;
    this.fit();
  }

  fit(direction: Direction = this.viewpoint.direction): void {
    this.viewpoint.direction = direction;
    this.mustFit = true;
    this.invalidate();
  }

  /** Copies the scene, with its key, onto a canvas of the same size. The cursor and the content may be others. */
  copyTo(target: HTMLCanvasElement, cursor = this.cursor, content = this.content): void {
    if (content && (this.mustFit || content !== this.built?.content)) this.build(content);
    this.draw(cursor);
    const { width, height } = this.backdrop;
    if (target.width !== width || target.height !== height) Object.assign(target, { width, height });
    // WebGL's picture lasts only until the browser next paints, so it is read in the same task.
    const context = target.getContext('2d')!;
    context.resetTransform();
    for (const canvas of [this.backdrop, this.painter.canvas, this.front])
      if (canvas.width > 0) context.drawImage(canvas, 0, 0);
    context.scale(devicePixelRatio, devicePixelRatio);
    if (this.built) drawKey(context, this.built.key, keyLeft(this.built.scenery), this.built.content.palette);
  }

  dispose(): void {
    this.cancel?.();
    this.observer.disconnect();
    this.viewpoint.dispose();
    this.spatial?.dispose();
    for (const canvas of this.element.querySelectorAll('canvas')) canvas.remove();
  }

  private get mustBuild(): boolean {
    return this.content !== undefined && (this.mustFit || this.content !== this.built?.content);
  }

  private invalidate(): void {
    if (this.cancel) return;
    if (!this.mustBuild) return this.drawInNextFrame();
    // In a task of its own, as the frame's task also lays out and paints the page, and keys wait for all of it.
    const timer = setTimeout(() => {
      this.cancel = undefined;
      this.prepare();
      this.drawInNextFrame();
    });
    this.cancel = (): void => clearTimeout(timer);
  }

  private drawInNextFrame(): void {
    const request = requestAnimationFrame(() => {
      this.cancel = undefined;
      this.draw(this.cursor);
      if (this.mustBuild) this.invalidate();
    });
    this.cancel = (): void => cancelAnimationFrame(request);
  }

  private prepare(): void {
    if (this.mustBuild) this.build(this.content!);
  }

  private draw(cursor: number | undefined): void {
    const { built, viewpoint } = this;
    this.element.style.visibility = built ? '' : 'hidden';
    if (!built) return;
    const { content, scenery, composition } = built;
    const marker = composition.marker(cursor);
    if (viewpoint.following && marker) viewpoint.centreOn(marker);
    this.drawBackdrop(content.palette, scenery);
    this.painter.set('moving', composition.moving(cursor), content.palette);
    this.painter.render();
    const labels = composition.labels(cursor);
    if (labels.length > 0)
      drawLabels(freshContext(this.front, viewpoint), labels, viewpoint, content.palette);
    else if (this.front.width > 0) this.front.width = 0;
    this.onDrawn({
      viewpoint,
      snapshot: content.snapshot,
      scenery,
      key: built.key,
      marker: cursor === undefined ? undefined : marker,
    });
  }

  /** Text is slow to draw, so the grid stays as it is while only the path moves. */
  private drawBackdrop(palette: Palette, { axes, units = [] }: Scenery): void {
    const names = axes.map((name, axis) => labelled(name, units[axis]));
    const { viewpoint } = this;
    const { camera, size } = viewpoint;
    const key = [
      camera.id,
      camera.matrixWorld.elements,
      camera.zoom,
      ...size,
      devicePixelRatio,
      palette.panel,
      names,
      document.fonts.status,
    ].join();
    if (key === this.backdropKey) return;
    this.backdropKey = key;
    const context = freshContext(this.backdrop, viewpoint);
    context.fillStyle = palette.panel;
    context.fillRect(0, 0, size.x, size.y);
    new Axes(
      context,
      viewpoint,
      palette,
      names,
      axes.map((_, axis) => units[axis]?.factor ?? 1),
    ).draw();
  }

  /** A flat scene needs no depth, and a plain canvas draws it more cheaply. */
  private choosePainter(): Painter {
    if (!this.viewpoint.flat && !this.spatial) {
      try {
        this.spatial = new WebGlPainter(this.viewpoint);
        this.spatial.canvas.addEventListener('webglcontextrestored', () => this.invalidate());
      } catch {
        this.spatial = this.plain;
      }
    }
    const chosen = this.viewpoint.flat ? this.plain : this.spatial!;
    if (chosen !== this.painter) this.painter.canvas.replaceWith(chosen.canvas);
    return (this.painter = chosen);
  }

  private build(content: Content): void {
    const { viewpoint } = this;
    const { snapshot, subject, palette, files, ghosts, pinned, overlay } = content;
    const scenery = sceneryOf(snapshot);
    const framed = subject === snapshot ? scenery : sceneryOf(subject);
    const [faint, bold] = [overlay?.faint ?? [], overlay?.bold ? [overlay.bold.snapshot] : []].map(
      (snapshots) => snapshots.map(sceneryOf),
    );
    const { bounds, points, arrows } = framingOf(framed, { palette, files });
    for (const path of [...faint, ...bold].flatMap(pathsOf))
      for (const [point] of path.frames) if (point.every(Number.isFinite)) points.push(vector(point));
    for (const point of points) bounds.expandByPoint(point);
    const framing = [content.documentId, framed.dimension, framed.stretched].join();
    const drifted = !content.steady && !viewpoint.moved && differ(bounds, viewpoint.bounds, framed.stretched);
    if (framing !== this.built?.framing) viewpoint.direction = 'oblique';
    if (this.mustFit || drifted || framing !== this.built?.framing)
      viewpoint.fit(bounds, points, framed.dimension === 2, framed.stretched);
    this.mustFit = false;
    const painter = this.choosePainter();

    const composition = new Composition(
      { ...scenery, stretched: framed.stretched },
      { bounds: viewpoint.bounds, arrows },
      framed.stretched ? viewpoint.scale.clone() : undefined,
      { palette, files },
      viewpoint.following,
    );
    const kept = ghosts.filter((_, i) => i % Math.ceil(ghosts.length / MOST_GHOSTS) === 0);
    const behind = composition.ghosts(kept.map(sceneryOf), content.ghostStrength);
    behind.push(...faint.map((one) => outline(one, palette.series[1], 1, 0.5)));
    if (pinned) behind.push(outline(sceneryOf(pinned), palette.keyword, 2, 1));
    painter.set('behind', behind, palette);
    const followed = bold.map((one) => outline(one, palette.error, 2.5, 1));
    painter.set('standing', [...composition.standing, ...followed], palette);
    this.built = { content, scenery, composition, framing, key: [...composition.key, ...notesOn(content)] };
  }
}

/** The key's lines for what is not a figure of the text. */
function notesOn({ snapshot, caption, pinned, overlay, palette }: Content): KeyEntry[] {
  return [
    caption !== undefined && { text: caption },
    snapshot.scene.length > MOST_SHAPES && { text: `only the first ${MOST_SHAPES} figures are drawn` },
    pinned && { text: `pinned ${significant(pinned.objective, 7)}`, colour: palette.keyword },
    overlay &&
      overlay.faint.length > 0 && {
        text: plural(overlay.faint.length, overlay.faintName ?? 'other path'),
        colour: palette.series[1],
      },
    overlay?.bold && { text: overlay.bold.label, colour: palette.error },
  ].filter((entry) => !!entry);
}

/** Whether the scene has outgrown its frame, or left much of it empty. */
function differ(now: Box3, framed: Box3, stretched: boolean): boolean {
  const size = framed.getSize(new Vector3());
  const growths = [framed.min.clone().sub(now.min), now.max.clone().sub(framed.max)];
  return growths.some((growth) =>
    growth.toArray().some((grown, axis) => {
      const length = stretched ? size.getComponent(axis) : Math.max(...size);
      return grown > REFIT_SHARE.grown * length || -grown > REFIT_SHARE.shrunk * length;
    }),
  );
}
