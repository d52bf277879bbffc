// Perceptual colour maps, and the scale that places a field's values on one.

import { rgb } from "d3-color";
import * as maps from "d3-scale-chromatic";

const COLOUR_MAPS = {
  inferno: maps.interpolateInferno,
  viridis: maps.interpolateViridis,
  magma: maps.interpolateMagma,
  cividis: maps.interpolateCividis,
  diverging: (fraction: number) => maps.interpolateRdBu(1 - fraction),
};

export type ColourMap = keyof typeof COLOUR_MAPS;
export const COLOUR_MAP_NAMES = Object.keys(COLOUR_MAPS) as ColourMap[];

export function isColourMap(name: string): name is ColourMap {
  return Object.hasOwn(COLOUR_MAPS, name);
}

export function colourAt(map: ColourMap, fraction: number): string {
  return COLOUR_MAPS[map](fraction);
}

const palettes = new Map<ColourMap, Uint32Array>();

/** 256 colours, as the pixels of an `ImageData`. */
export function palette(map: ColourMap): Uint32Array {
  let pixels = palettes.get(map);
  if (!pixels) {
    const colours = Array.from({ length: 256 }, (_, level) => rgb(colourAt(map, level / 255)));
    pixels = new Uint32Array(Uint8Array.from(colours.flatMap(({ r, g, b }) => [r, g, b, 255])).buffer);
    palettes.set(map, pixels);
  }
  return pixels;
}
