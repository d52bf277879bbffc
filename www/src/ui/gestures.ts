// Mouse, touch and keyboard on a map: drag or pinch to move and zoom, click or use the arrows to choose a zone.

import { mean } from "d3-array";
import { useRef } from "preact/hooks";
import type { Camera } from "../draw/projection";
import type { Pair } from "../solver/types";
import { look, view } from "../state/lab";
import { chooseZone, probeOn } from "../state/selection";
import { MAX_MAGNIFICATION } from "../state/view";

const CLICK_PIXELS = 4;
const ARROWS: Record<string, Pair> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};

function move(camera: Camera, from: Pair, to: Pair, factor: number): void {
  look({ zoom: camera.moved(from, to, Math.min(Math.max(camera.zoom[2] * factor, 1), MAX_MAGNIFICATION)) });
}

export function zoomBy(camera: Camera, factor: number): void {
  const { left, top, width, height } = camera.box;
  const middle: Pair = [left + width / 2, top + height / 2];
  move(camera, middle, middle, factor);
}

function pixelOf(event: MouseEvent): Pair {
  return [event.offsetX, event.offsetY];
}

function centreAndSpread(points: Pair[]): [Pair, number] {
  const centre = ([0, 1] as const).map((axis) => mean(points, (point) => point[axis]) ?? 0) as Pair;
  const spread = mean(points, ([x, y]) => Math.hypot(x - centre[0], y - centre[1])) ?? 0;
  return [centre, Math.max(spread, 1)];
}

interface Handlers {
  onPointerDown: (event: PointerEvent) => void;
  onPointerMove: (event: PointerEvent) => void;
  onPointerUp: (event: PointerEvent) => void;
  onPointerCancel: (event: PointerEvent) => void;
  onPointerLeave: () => void;
  onWheel: (event: WheelEvent) => void;
  onKeyDown: (event: KeyboardEvent) => void;
}

/** `onHover` gets the pixel under the pointer, `"probe"` when the keyboard has chosen a zone, or nothing. */
export function useGestures(camera: Camera, onHover: (where: Pair | "probe" | undefined) => void): Handlers {
  const drag = useRef({ pointers: new Map<number, Pair>(), distance: 0 }).current;
  const { layout, axes } = camera.projection;
  return {
    onPointerDown(event) {
      if (drag.pointers.size === 0) drag.distance = 0;
      drag.pointers.set(event.pointerId, pixelOf(event));
      (event.currentTarget as Element).setPointerCapture(event.pointerId);
      onHover(pixelOf(event));
    },
    onPointerMove(event) {
      onHover(pixelOf(event));
      if (!drag.pointers.has(event.pointerId)) return;
      const [from, spreadBefore] = centreAndSpread([...drag.pointers.values()]);
      drag.pointers.set(event.pointerId, pixelOf(event));
      const [to, spread] = centreAndSpread([...drag.pointers.values()]);
      drag.distance += Math.hypot(to[0] - from[0], to[1] - from[1]);
      if (drag.distance > CLICK_PIXELS) move(camera, from, to, spread / spreadBefore);
    },
    onPointerUp(event) {
      const isClick = drag.pointers.delete(event.pointerId) && drag.distance <= CLICK_PIXELS;
      const zone = camera.projection.zoneAt(camera.toPlane(pixelOf(event)));
      if (isClick && zone && camera.contains(pixelOf(event))) chooseZone(layout, zone);
    },
    onPointerCancel: (event) => void drag.pointers.delete(event.pointerId),
    onPointerLeave: () => onHover(undefined),
    onWheel(event) {
      // Inside a lecture's page the wheel belongs to that page.
      if (!camera.contains(pixelOf(event)) || (view.value.embed && !event.ctrlKey)) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      move(camera, pixelOf(event), pixelOf(event), 2 ** (-pixels / 300));
    },
    onKeyDown(event) {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      const arrow = ARROWS[event.key];
      if (arrow) {
        const zone = probeOn(layout);
        zone[axes[0]] += arrow[0];
        zone[axes[1]] += camera.projection.isDisc ? -arrow[1] : arrow[1];
        chooseZone(layout, zone);
        onHover("probe");
      } else if (event.key === "+" || event.key === "=") zoomBy(camera, Math.SQRT2);
      else if (event.key === "-") zoomBy(camera, Math.SQRT1_2);
      else if (event.key === "0") look({ zoom: undefined });
      else return;
      event.preventDefault();
    },
  };
}
