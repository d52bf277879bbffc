// One field of one run as a map.

import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { ColourMap } from "../draw/colours";
import { coordinate, fieldName, quantity } from "../draw/format";
import { drawMap, roomForMap } from "../draw/map";
import { Camera, Projection, type Zoom } from "../draw/projection";
import { Raster } from "../draw/raster";
import type { Scale } from "../draw/scale";
import type { Layout, Pair } from "../solver/types";
import { look, view } from "../state/lab";
import { along, field, probeOn, zoneCounts } from "../state/selection";
import { ink } from "../draw/theme";
import { useGestures, zoomBy } from "./gestures";
import { useSize } from "./hooks";
import { IconButton } from "./Icon";

interface Props {
  layout: Layout;
  values: Float64Array;
  scale: Scale;
  colours: ColourMap;
  zoom: Zoom;
  /** Given for the pinned run's map, which has no buttons of its own. */
  caption?: string;
}

export function FieldMap({ layout, values, scale, colours, zoom, caption }: Props): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(holder);
  const camera = useMemo(() => {
    const projection = new Projection(layout);
    return new Camera(projection, roomForMap(projection, size), zoom);
  }, [layout, size, ...zoom]);
  const isSmooth = !view.value.zones;
  const raster = useMemo(() => new Raster(camera, isSmooth), [camera, isSmooth]);
  const [hover, setHover] = useState<Pair | "probe" | undefined>(undefined);
  const gestures = useGestures(camera, setHover);

  const name = fieldName(layout, field.value?.name ?? "");
  const units = field.value?.units ?? "";
  const chosen = view.value.probe;
  useLayoutEffect(() => {
    const probe = chosen && probeOn(layout);
    const picture = { camera, raster, values, scale, colours, name, units, probe, along: along.value };
    if (canvas.current && size[0] > 0) drawMap(canvas.current, size, picture);
  }, [raster, values, scale, colours, name, chosen, along.value, ink.value]);

  let zone = hover === "probe" ? probeOn(layout) : undefined;
  if (Array.isArray(hover) && camera.contains(hover)) zone = camera.projection.zoneAt(camera.toPlane(hover));
  const reading = ([i, j]: Pair): string => {
    const axes = ([0, 1] as const).filter((axis) => layout.centres[axis].length > 1);
    const value = `${quantity(values[j * zoneCounts(layout)[0] + i] ?? NaN)} ${units}`;
    return [axes.map((axis) => coordinate(layout, axis, axis === 0 ? i : j)).join(", "), value].join("\n");
  };
  const corner = { left: `${camera.box.left + 6}px`, top: `${camera.box.top + 6}px` };
  return (
    <div class="map" ref={holder}>
      <canvas
        ref={canvas}
        class={view.value.zoom && camera.zoom[2] > 1 ? "zoomed" : ""}
        data-box={Object.values(camera.box).join(" ")}
        tabIndex={0}
        role="application"
        aria-label={`${name} map. Arrow keys choose a zone; plus, minus and 0 zoom.`}
        {...gestures}
      />
      <div class="readout" style={corner} aria-live={hover === "probe" ? "polite" : "off"}>
        {zone ? reading(zone) : caption}
      </div>
      {!caption && (
        <div
          class="zoom"
          style={{ right: `${size[0] - camera.box.left - camera.box.width + 6}px`, top: corner.top }}
        >
          <IconButton icon="plus" label="Zoom in" onClick={() => zoomBy(camera, 2)} />
          <IconButton icon="minus" label="Zoom out" onClick={() => zoomBy(camera, 0.5)} />
          <IconButton icon="fit" label="Fit" onClick={() => look({ zoom: undefined })} />
        </div>
      )}
    </div>
  );
}
