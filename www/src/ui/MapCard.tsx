// The map, the pinned run's beside it, and the choice of field and colours.

import { computed } from "@preact/signals";
import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { COLOUR_MAP_NAMES, type ColourMap } from "../draw/colours";
import { clock, fieldName } from "../draw/format";
import { Scale } from "../draw/scale";
import { description, look, run, view } from "../state/lab";
import { frame, frames, rival } from "../state/player";
import { field, isGraded, isLog, layout } from "../state/selection";
import type { Zoom } from "../draw/projection";
import { FieldMap } from "./FieldMap";
import { isFilming, saveMovie } from "./movie";
import { saveFields, savePicture } from "./save";

/** A star's map closes in on the gas that is denser than this fraction of the first central density. */
const FOLLOWED_DENSITY = 0.08;
/** It shows at least this many times the radius of the shock. */
const SHOCK_MARGIN = 1.3;

const zoom = computed((): Zoom => {
  if (view.value.zoom) return view.value.zoom;
  const radii = layout.value?.faces[0];
  const [first, now] = [frames.value[0], frame.value].map((one) => run.value?.field(one, "density"));
  const hasCore = frame.value && Number.isFinite(run.value?.recorded("central_density", frame.value.time));
  const collapses = isGraded.value && hasCore;
  if (!collapses || !radii || !first || !now) return [0.5, 0.5, 1];
  const edge = now.findIndex((density) => density < FOLLOWED_DENSITY * (first[0] ?? 0));
  const outermost = radii.at(-1) ?? 1;
  const shock = frame.value && run.value?.recorded("shock_radius", frame.value.time);
  const shown = Math.max(radii[edge] ?? outermost, SHOCK_MARGIN * (shock ?? 0));
  return [0.5, 0.5, shown > 0 ? Math.max(outermost / shown, 1) : 1];
});

const painted = computed(() => {
  const name = field.value?.name ?? "";
  const values = run.value?.field(frame.value, name);
  const others = rival.value?.run.field(rival.value.frame, name);
  const isSigned = /^(v1|v2|flux\/)/.test(name) && !isLog.value;
  const colours = view.value.colours ?? (isSigned ? "diverging" : "inferno");
  const symmetric = isSigned && colours === "diverging";
  const data = [values, others].filter((array) => array !== undefined);
  return { values, others, colours, scale: new Scale(data, isLog.value, { symmetric }) };
});

export function MapCard(): VNode | null {
  const card = useRef<HTMLElement>(null);
  const [grid, current, shown] = [layout.value, run.value, frame.value];
  const { values, others, colours, scale } = painted.value;
  if (!grid || !current || !shown || !values) return null;
  const otherGrid = rival.value?.run.layoutOf(rival.value.frame);
  const common = { scale, colours, zoom: zoom.value };
  const savePng = (): void => {
    const canvas = card.current?.querySelector("canvas");
    const captions = [{ text: description.value?.title ?? "" }, { text: `t = ${clock(shown)}` }];
    if (canvas) savePicture(`${field.value?.name ?? ""} step ${shown.steps}`, canvas, captions);
  };
  const film = (): void => {
    const canvas = card.current?.querySelector("canvas");
    if (canvas) void saveMovie(canvas);
  };
  return (
    <section class="card maps" aria-label="Map" ref={card}>
      <header>
        <select
          aria-label="Field"
          value={field.value?.name}
          onChange={(event) => look({ field: event.currentTarget.value, log: undefined })}
        >
          {grid.fields.map(({ name }) => (
            <option key={name} value={name}>
              {fieldName(grid, name)}
            </option>
          ))}
        </select>
        <select
          aria-label="Colours"
          value={colours}
          onChange={(event) => look({ colours: event.currentTarget.value as ColourMap })}
        >
          {COLOUR_MAP_NAMES.map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
        <button type="button" aria-pressed={isLog.value} onClick={() => look({ log: !isLog.value })}>
          Log
        </button>
        <button
          type="button"
          title="Draw each zone flat"
          aria-pressed={view.value.zones ?? false}
          onClick={() => look({ zones: !view.value.zones || undefined })}
        >
          Zones
        </button>
        <span class="saves">
          <button type="button" aria-label="Save the map as PNG" onClick={savePng}>
            PNG
          </button>
          <button type="button" aria-label="Save the movie" disabled={isFilming.value} onClick={film}>
            {isFilming.value ? "Filming" : "Movie"}
          </button>
          <button
            type="button"
            aria-label="Save every field as CSV"
            onClick={() => saveFields(current, shown)}
          >
            CSV
          </button>
        </span>
      </header>
      <div class="side-by-side">
        <FieldMap layout={grid} values={values} {...common} />
        {rival.value && otherGrid && others && (
          <FieldMap
            layout={otherGrid}
            values={others}
            caption={`Pinned, t = ${clock(rival.value.frame)}`}
            {...common}
          />
        )}
      </div>
    </section>
  );
}
