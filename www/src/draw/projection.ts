// Where a grid lies in the plane of the page, and which part of that plane a map shows.
//
// An r-θ grid is a disc with the pole upwards, and a z-R grid is mirrored about its axis. A grid with one zone
// along z is seen down that axis, as a disc too. A thin shell or a narrow wedge would vanish on a disc, so it is
// laid flat, with θ up the page. Plane coordinates are in the grid's units, with y upwards.

import { bisectRight } from "d3-array";
import type { Axis, Layout, Pair } from "../solver/types";
import { axisName } from "./format";

/** The map's centre, as fractions of the whole domain's width and height, and its magnification. */
export type Zoom = [x: number, y: number, magnification: number];

/** A domain longer than this many times its width is stretched to fill the map. */
const MAX_ASPECT = 10;
/** A shell is thin if it spans less than this part of its radius, and a wedge narrow below so many radians. */
const THIN = 0.1;

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

export class Projection {
  readonly isDisc: boolean;
  /** A planar problem in one dimension: nothing changes up the page. */
  readonly isStrip: boolean;
  readonly isMirrored: boolean;
  /** The grid's axis that runs across the page, or outwards on a disc, and the other one. */
  readonly axes: Pair<Axis>;
  readonly bounds: Pair<Pair>;
  readonly labels: Pair<string>;
  /** The domain's true width over its height. */
  readonly aspect: number;

  constructor(readonly layout: Layout) {
    const [n1, n2] = [layout.centres[0].length, layout.centres[1].length];
    const isTurned = n1 === 1 && n2 > 1 && layout.geometry !== "spherical";
    this.axes = isTurned ? [1, 0] : [0, 1];
    const ends = (axis: Axis): Pair => [layout.faces[axis][0] ?? 0, layout.faces[axis].at(-1) ?? 1];
    const [across, up] = [ends(this.axes[0]), ends(this.axes[1])];
    const length = ([low, high]: Pair): number => high - low;
    const isSphere = layout.geometry === "spherical";
    const isThin = length(across) < THIN * across[1] || (isSphere && n2 > 1 && length(up) < THIN);
    this.isDisc = (isSphere || (layout.geometry === "cylindrical" && isTurned)) && !isThin;
    this.isStrip = !this.isDisc && (n2 === 1 || isTurned);
    this.isMirrored =
      layout.geometry === "cylindrical" && !this.isStrip && !this.isDisc && length(up) >= THIN * up[1];
    const about = (radius: number): Pair => [-radius, radius];
    this.bounds = this.isDisc
      ? [about(across[1]), about(across[1])]
      : [across, this.isMirrored ? about(up[1]) : up];
    const radius = isSphere && !this.isDisc ? across[1] : 1;
    this.aspect = length(this.bounds[0]) / (radius * length(this.bounds[1]));
    this.labels = this.isDisc
      ? ["x", isTurned ? "y" : "z"]
      : [axisName(layout, this.axes[0]), axisName(layout, this.axes[1])];
  }

  /** Whether a disc has no angles of its own, so that it is drawn whole. */
  get isRound(): boolean {
    return this.isDisc && this.layout.centres[this.axes[1]].length === 1;
  }

  /** The polar angle of a point of a disc. A star whose grid ends at the equator is mirrored there. */
  angleAt(x: number, y: number): number {
    const { columns, faces } = this.layout;
    const isHalf = (faces[1].at(-1) ?? Math.PI) < 0.51 * Math.PI && columns.includes("strain");
    return Math.atan2(Math.abs(x), isHalf ? Math.abs(y) : y);
  }

  zoneAt([x, y]: Pair): Pair | undefined {
    const [first, second] = this.isDisc ? [Math.hypot(x, y), this.angleAt(x, y)] : [x, y];
    const index = (axis: Axis, value: number): number => {
      const found = bisectRight(this.layout.faces[axis], value) - 1;
      return found < this.layout.centres[axis].length ? found : -1;
    };
    const i = index(this.axes[0], first);
    const j =
      this.isRound || this.isStrip ? 0 : index(this.axes[1], this.isMirrored ? Math.abs(second) : second);
    if (i < 0 || j < 0) return undefined;
    return this.axes[0] === 0 ? [i, j] : [j, i];
  }

  centreOf(zone: Pair): Pair {
    const [first, second] = this.axes.map((axis) => this.layout.centres[axis][zone[axis]] ?? 0) as Pair;
    if (!this.isDisc) return [first, second];
    return this.isRound ? [first, 0] : [first * Math.sin(second), first * Math.cos(second)];
  }
}

export class Camera {
  /** The part of the room that the map covers, in CSS pixels. */
  readonly box: Box;
  /** The visible ranges of x and y. */
  readonly window: Pair<Pair>;
  /** The zoom as it is after being kept inside the domain. */
  readonly zoom: Zoom;

  constructor(
    readonly projection: Projection,
    room: Box,
    [x, y, magnification]: Zoom,
  ) {
    const { aspect } = projection;
    const isStretched = projection.isStrip || aspect > MAX_ASPECT || aspect < 1 / MAX_ASPECT;
    const fitted = isStretched ? room.width : Math.min(room.width, room.height * aspect);
    const wholeWidth = fitted * magnification;
    const wholeHeight = (isStretched ? room.height : fitted / aspect) * magnification;
    const width = Math.max(1, Math.round(Math.min(room.width, wholeWidth)));
    const height = Math.max(1, Math.round(Math.min(room.height, wholeHeight)));
    const centred = (start: number, space: number, size: number): number =>
      Math.round(start + (space - size) / 2);
    this.box = {
      left: centred(room.left, room.width, width),
      top: centred(room.top, room.height, height),
      width,
      height,
    };

    const half: Pair = [Math.min(0.5, width / wholeWidth / 2), Math.min(0.5, height / wholeHeight / 2)];
    this.zoom = [
      Math.min(Math.max(x, half[0]), 1 - half[0]),
      Math.min(Math.max(y, half[1]), 1 - half[1]),
      magnification,
    ];
    this.window = ([0, 1] as const).map((axis) => {
      const [low, high] = projection.bounds[axis];
      return [-1, 1].map((side) => low + (high - low) * (this.zoom[axis] + side * half[axis]));
    }) as Pair<Pair>;
  }

  toPlane([x, y]: Pair): Pair {
    const [[left, right], [bottom, top]] = this.window;
    const { box } = this;
    return [
      left + ((right - left) * (x - box.left)) / box.width,
      top - ((top - bottom) * (y - box.top)) / box.height,
    ];
  }

  toPixel([x, y]: Pair): Pair {
    const [[left, right], [bottom, top]] = this.window;
    const { box } = this;
    return [
      box.left + (box.width * (x - left)) / (right - left),
      box.top + (box.height * (top - y)) / (top - bottom),
    ];
  }

  contains([x, y]: Pair): boolean {
    const { left, top, width, height } = this.box;
    return x >= left && x <= left + width && y >= top && y <= top + height;
  }

  /** The zoom of this `magnification` that brings what is at the pixel `from` to the pixel `to`. */
  moved(from: Pair, to: Pair, magnification: number): Zoom {
    const [start, end] = [this.toPlane(from), this.toPlane(to)];
    const centre = ([0, 1] as const).map((axis) => {
      const [low, high] = this.projection.bounds[axis];
      const offset = (end[axis] - low) / (high - low) - this.zoom[axis];
      return Math.min(
        Math.max((start[axis] - low) / (high - low) - (offset * this.zoom[2]) / magnification, 0),
        1,
      );
    }) as Pair;
    return [...centre, magnification];
  }
}
