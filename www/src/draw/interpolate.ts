// Values between the centres of zones.

import { bisectRight } from "d3-array";
import type { Axis, Layout } from "../solver/types";

/** The index of the zone that holds `x`, with a fraction if it is to lie between centres; −1 outside the grid. */
export function fractionalIndex(layout: Layout, axis: Axis, x: number, between: boolean): number {
  const [faces, centres] = [layout.faces[axis], layout.centres[axis]];
  if (!(x >= (faces[0] ?? 0) && x <= (faces.at(-1) ?? 0))) return -1;
  if (!between) return Math.min(bisectRight(faces, x), centres.length) - 1;
  const below = bisectRight(centres, x) - 1;
  const [low, high] = [centres[below], centres[below + 1]];
  return low === undefined || high === undefined ? Math.max(below, 0) : below + (x - low) / (high - low);
}

/** Interpolates in an array whose rows hold `n1` values. */
export function bilinear(values: Float64Array, n1: number, i: number, j: number): number {
  const column = i | 0;
  const row = j | 0;
  const across = i - column;
  const up = j - row;
  const at = row * n1 + column;
  const right = across > 0 ? 1 : 0;
  const above = up > 0 ? at + n1 : at;
  const lower = (values[at] ?? 0) * (1 - across) + (values[at + right] ?? 0) * across;
  const upper = (values[above] ?? 0) * (1 - across) + (values[above + right] ?? 0) * across;
  return lower + (upper - lower) * up;
}
