import { Color } from 'three';
import type { ColorName } from '../../model/scene-style';
import { seriesColour, type Palette } from '../theme/palette';
import type { Shape } from './default-scene';
import { shadeOf } from './painter';

/** A ramp is drawn in this many colours, as each needs a material of its own. */
const SHADES = 24;

/** `nth` counts the figures of its kind. */
export function colourOf({ kind, frames, style }: Shape, nth: number, palette: Palette): string {
  const { series, error: red, solid: grey } = palette;
  const named: Record<ColorName, string> = {
    red,
    grey,
    blue: series[0],
    orange: series[1],
    green: series[2],
    purple: series[3],
    yellow: palette.yellow,
  };
  if (style?.color) return named[style.color as ColorName] ?? style.color;
  if (kind === 'ring' || kind === 'gate') return named.orange;
  if (kind === 'robot') return seriesColour(palette, nth);
  if (kind === 'body') return seriesColour(palette, 4 + nth);
  if (frames.length === 1 || (kind === 'path' && style?.outline))
    return kind === 'point' ? palette.good : grey;
  if (kind === 'arrow') return seriesColour(palette, 1 + nth);
  if (kind === 'link') return seriesColour(palette, 2 + nth);
  return seriesColour(palette, kind === 'point' ? 1 + nth : nth);
}

export function shareOf(value: number, [low, high]: [number, number]): number {
  return (value - low) / (high - low) || 0;
}

export function rampColour({ ramp }: Palette, share: number): string {
  return `#${shadeOf(
    ramp.map((stop) => new Color(stop)),
    Math.round(share * SHADES) / SHADES,
  ).getHexString()}`;
}
