import type { Vector2, Vector3 } from 'three';
import { compact } from '../format';
import type { Palette } from '../theme/palette';
import { labelled } from '../units';
import type { Scenery } from './default-scene';
import type { Viewpoint } from './viewpoint';

/** A line of the scene's legend. */
export interface KeyEntry {
  text: string;
  /** Of a swatch. */
  colour?: string;
  /** The values at the ends of a colour bar. */
  range?: [number, number];
}

/** A figure's `label`, and where it stands. */
export interface Label {
  text: string;
  at: Vector3;
  /** The way that it is set off from there on the screen, as a unit vector; up by default. */
  towards?: Vector2;
  colour: string;
}

const FONT = '11px "Inter Variable", sans-serif';
const KEY = { left: 72, top: 16, line: 17, bar: 48, swatch: 14, gap: 6 };
const LABEL_OFFSET = 15;
const LETTER_WIDTH = 6;

/** The legend stands clear of the upright axis's name. */
export function keyLeft({ axes, units }: Scenery): number {
  return Math.max(KEY.left, 16 + LETTER_WIDTH * labelled(axes[1] ?? '', units?.[1]).length);
}

/** With enough digits to tell the ends apart. */
export function endsOf([low, high]: [number, number]): [string, string] {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const digits = Math.min(10, Math.max(3, 2 + Math.ceil(Math.log10(size / (high - low))) || 3));
  return [compact(low, digits, size / 100), compact(high, digits, size / 100)];
}

function write(
  context: CanvasRenderingContext2D,
  text: string,
  x: number,
  y: number,
  colour: string,
  halo: string,
): number {
  Object.assign(context, {
    font: FONT,
    textBaseline: 'middle',
    lineWidth: 3,
    lineJoin: 'round',
    strokeStyle: halo,
    fillStyle: colour,
  });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
  return x + context.measureText(text).width + KEY.gap;
}

export function drawLabels(
  context: CanvasRenderingContext2D,
  labels: readonly Label[],
  viewpoint: Viewpoint,
  palette: Palette,
): void {
  context.textAlign = 'center';
  for (const { text, at, towards = { x: 0, y: -1 }, colour } of labels) {
    const { x, y } = viewpoint.toScreen(at);
    const across = LABEL_OFFSET + (LETTER_WIDTH * text.length) / 2;
    write(context, text, x + across * towards.x, y + LABEL_OFFSET * towards.y, colour, palette.panel);
  }
}

/** For pictures and videos. On the page the legend is HTML. */
export function drawKey(
  context: CanvasRenderingContext2D,
  entries: readonly KeyEntry[],
  left: number,
  palette: Palette,
): void {
  context.textAlign = 'left';
  entries.forEach(({ text, colour, range }, row) => {
    const y = KEY.top + row * KEY.line;
    const say = (words: string, x: number): number =>
      write(context, words, x, y, palette.muted, palette.panel);
    if (colour) Object.assign(context, { fillStyle: colour }).fillRect(left, y - 1, KEY.swatch, 2);
    if (!range) return void say(text, left + (colour ? KEY.swatch + KEY.gap : 0));
    const [low, high] = endsOf(range);
    const x = say(`${text}:  ${low}`, left);
    const ramp = context.createLinearGradient(x, 0, x + KEY.bar, 0);
    palette.ramp.forEach((stop, i) => ramp.addColorStop(i / (palette.ramp.length - 1), stop));
    Object.assign(context, { fillStyle: ramp }).fillRect(x, y - 2.5, KEY.bar, 5);
    say(high, x + KEY.bar + KEY.gap);
  });
}
