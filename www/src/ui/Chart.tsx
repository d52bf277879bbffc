// A line chart in a card, drawn by uPlot.

import { useSignal } from "@preact/signals";
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import "uplot/dist/uPlot.min.css";
import { quantity, withUnits } from "../draw/format";
import { Scale } from "../draw/scale";
import type { Pair } from "../solver/types";
import { CANVAS_FONT, ink } from "../draw/theme";
import { useIsOnScreen, useSize } from "./hooks";
import { savePicture, saveTable } from "./save";

export interface Line {
  label: string;
  /** Rising. */
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  /** An index into the theme's line colours; the colour of text if left out. */
  colour?: number;
  style?: "dashed" | "dotted" | "marked";
  /** What the legend calls it and the other lines of its style, all together. */
  key?: string;
}

export interface ChartAxis {
  name: string;
  units: string;
  log?: boolean;
  /** The most decades that a log axis shows. */
  decades?: number;
  /** A range that is always shown. Smaller values, zeros too, are drawn at its lower end. */
  spans?: Pair;
}

interface Props {
  title: string;
  x: ChartAxis;
  y: ChartAxis;
  lines: Line[];
  /** Where along x to draw an upright rule. */
  rule?: number;
  /** Called with the x of a click. */
  onPick?: (x: number) => void;
  class?: string;
  children?: ComponentChildren;
}

/** What uPlot's callbacks read. It changes with every frame, while the plot itself is kept. */
interface Shown extends Props {
  scales: Record<"x" | "y", Scale>;
}

const LETTER_WIDTH = 7;
const DASHES = { dashed: [7, 5], dotted: [2, 3], marked: [] };

function colourOf(line: Line): string {
  return (line.colour === undefined ? undefined : ink.value.lines[line.colour % 6]) ?? ink.value.text;
}

function keyColour(line: Line): string {
  return line.key === undefined ? colourOf(line) : ink.value.faint;
}

function show(props: Props): Shown {
  const scale = (key: "x" | "y"): Scale =>
    new Scale([...props.lines.map((line) => line[key]), props[key].spans ?? []], props[key].log ?? false, {
      decades: props[key].decades,
      floor: props[key].spans?.[0],
    });
  return { ...props, scales: { x: scale("x"), y: scale("y") } };
}

function aligned({ lines, scales }: Shown): uPlot.AlignedData {
  const tables = lines.map((line): uPlot.AlignedData => {
    const [xs, ys]: [number[], (number | null)[]] = [[], []];
    for (let index = 0; index < line.x.length; index++) {
      const [x, y] = [scales.x.position(line.x[index] ?? NaN), scales.y.position(line.y[index] ?? NaN)];
      if (!Number.isFinite(x)) continue;
      xs.push(x);
      ys.push(Number.isFinite(y) ? y : null);
    }
    return [xs, ys];
  });
  return tables.length > 0 ? uPlot.join(tables) : [[]];
}

function drawRule(plot: uPlot, { rule, scales }: Shown): void {
  const x = rule === undefined ? NaN : plot.valToPos(scales.x.position(rule), "x", true);
  const { left, top, width, height } = plot.bbox;
  if (!(x >= left && x <= left + width)) return;
  plot.ctx.fillStyle = `${ink.value.faint}80`;
  plot.ctx.fillRect(Math.round(x), top, devicePixelRatio, height);
}

function readout(plot: uPlot, { lines, scales, x }: Shown): string {
  const at = plot.data[0][plot.cursor.idx ?? -1];
  if (at === undefined) return "";
  const values = lines.flatMap((line, index) => {
    const position = plot.data[index + 1]?.[plot.cursor.idxs?.[index + 1] ?? -1];
    return position == null ? [] : [`${line.label}: ${quantity(scales.y.value(position))}`];
  });
  return [`${x.name} = ${quantity(scales.x.value(at))} ${x.units}`, ...values].join("\n");
}

/** Points are marked where there is room for them, and always where there is no line to draw. */
function hasMarks(plot: uPlot, line: Line | undefined): boolean {
  const count = line?.x.length ?? 0;
  return count === 1 || (line?.style === "marked" && 5 * count < plot.width);
}

function options(shown: { current: Shown }, onReadout: (text: string) => void): uPlot.Options {
  const axis = (key: "x" | "y"): uPlot.Axis => ({
    stroke: ink.value.faint,
    font: CANVAS_FONT,
    labelFont: CANVAS_FONT,
    labelSize: 18,
    gap: 4,
    grid: { stroke: ink.value.grid, width: 1 },
    ticks: { show: false },
    label: (plot) => {
      const { name, units } = shown.current[key];
      const scaled = shown.current.scales[key].units(units);
      const whole = withUnits(name, scaled);
      return key === "y" && scaled && LETTER_WIDTH * whole.length > plot.height - 20 ? scaled : whole;
    },
    splits: (plot, _axis, low, high) => {
      const count = (key === "x" ? plot.width / 90 : plot.height / 60) | 0;
      return shown.current.scales[key].ticks(Math.max(count, 2), low, high);
    },
    values: (_plot, splits) => splits.map((split) => shown.current.scales[key].label(split)),
    size: (_plot, labels: string[] | null) =>
      key === "x" ? 22 : Math.max(40, ...(labels ?? []).map((label) => 10 + LETTER_WIDTH * label.length)),
  });
  const series = shown.current.lines.map((line): uPlot.Series => ({
    stroke: colourOf(line),
    width: line.colour === undefined ? 1.25 : 1.75,
    dash: line.style && DASHES[line.style],
    points: {
      size: 4,
      fill: colourOf(line),
      show: (plot, index) => hasMarks(plot, shown.current.lines[index - 1]),
    },
  }));
  const range = (): uPlot.Range.MinMax => {
    const { low, high } = shown.current.scales.y;
    return [low - 0.05 * (high - low), high + 0.05 * (high - low)];
  };
  return {
    width: 100,
    height: 100,
    padding: [8, 16, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { dist: 8 }, hover: { skip: [undefined] } },
    scales: {
      x: { time: false, range: (_plot, low, high) => (low < high ? [low, high] : [low, low + 1]) },
      y: { range },
    },
    axes: [axis("x"), axis("y")],
    series: [{}, ...series],
    hooks: {
      drawAxes: [(plot) => drawRule(plot, shown.current)],
      setCursor: [(plot) => onReadout(readout(plot, shown.current))],
    },
  };
}

export function Chart(props: Props): VNode {
  const { title, lines, x, y } = props;
  const holder = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | undefined>(undefined);
  const shown = useRef<Shown>(show({ ...props, lines: [] }));
  const isZoomed = useRef(false);
  const hovered = useSignal("");
  const [width, height] = useSize(holder);
  const isOnScreen = useIsOnScreen(holder);
  const shape = JSON.stringify([ink.value.paper, lines.map((line) => [line.colour, line.style])]);

  useLayoutEffect(() => {
    shown.current = show(props);
    const settings = options(shown, (text) => (hovered.value = text));
    const made = new uPlot(settings, aligned(shown.current), holder.current ?? undefined);
    made.over.addEventListener("click", () => {
      shown.current.onPick?.(shown.current.scales.x.value(made.posToVal(made.cursor.left ?? 0, "x")));
    });
    // A drag zooms and a double click goes back. New frames leave the zoom alone.
    made.hooks.setSelect = [() => void (isZoomed.current ||= made.select.width > 0)];
    made.over.addEventListener("dblclick", () => (isZoomed.current = false));
    isZoomed.current = false;
    plot.current = made;
    return () => made.destroy();
  }, [shape]);
  useLayoutEffect(() => plot.current?.setSize({ width, height }), [shape, width, height]);
  useLayoutEffect(() => {
    // A chart off the screen skips frames, but catches up once they stop coming.
    const draw = (): void => {
      shown.current = show(props);
      plot.current?.setData(aligned(shown.current), !isZoomed.current);
      if (isZoomed.current) plot.current?.redraw();
    };
    if (isOnScreen) {
      draw();
      return;
    }
    const timer = setTimeout(draw, 1000);
    return () => clearTimeout(timer);
  }, [props, isOnScreen]);

  const listed = lines.filter(({ key }, n) => key === undefined || key !== lines[n - 1]?.key);
  const savePng = (): void => {
    const key = listed.map((line) => ({
      text: `${{ dashed: "╌", dotted: "⋯", marked: "—" }[line.style ?? "marked"]} ${line.key ?? line.label}`,
      colour: keyColour(line),
    }));
    if (plot.current) savePicture(title, plot.current.ctx.canvas, [{ text: title }, ...key]);
  };
  const saveCsv = (): void => {
    const rows = lines.flatMap((line) =>
      Array.from(line.x, (at, index) => [line.label, at, line.y[index] ?? NaN]),
    );
    saveTable(title, ["line", withUnits(x.name, x.units), withUnits(y.name, y.units)], rows);
  };
  return (
    <section class={`card chart ${props.class ?? ""}`} aria-label={title}>
      <header>
        <h3 title={title}>{title}</h3>
        {props.children}
        <span class="saves">
          <button type="button" aria-label={`Save ${title} as PNG`} onClick={savePng}>
            PNG
          </button>
          <button type="button" aria-label={`Save ${title} as CSV`} onClick={saveCsv}>
            CSV
          </button>
        </span>
      </header>
      <ul class="legend">
        {listed.length > 1 &&
          listed.map((line) => (
            <li key={line.label}>
              <i class={line.style} style={{ color: keyColour(line) }} />
              {line.key ?? line.label}
            </li>
          ))}
      </ul>
      <div class="plot" ref={holder}>
        <div class="readout">{hovered}</div>
      </div>
    </section>
  );
}
