import { Color } from 'three';
import type { Palette } from '../theme/palette';
import type { Mark } from './marks';

/** Back to front. */
export const LAYERS = ['behind', 'standing', 'moving'] as const;
export type Layer = (typeof LAYERS)[number];

export interface Painter {
  readonly canvas: HTMLCanvasElement;
  /** Replaces a layer. After the viewpoint is fitted anew, every layer must be set again. */
  set(layer: Layer, marks: Mark[], palette: Palette): void;
  render(): void;
  dispose(): void;
}

/** The colour at `share`, from 0 to 1, of the way along the stops. */
export function shadeOf(stops: readonly Color[], share: number): Color {
  const place = Math.min(1, Math.max(0, share || 0)) * (stops.length - 1);
  const index = Math.min(stops.length - 2, Math.floor(place));
  return new Color().lerpColors(stops[index], stops[index + 1], place - index);
}
