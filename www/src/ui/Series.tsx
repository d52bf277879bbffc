// Columns of the history against time.

import { minIndex } from "d3-array";
import type { VNode } from "preact";
import { speciesName, timeUnit } from "../draw/format";
import type { Run } from "../solver/run";
import { pinned, run } from "../state/lab";
import { frame, frames, scrubTo } from "../state/player";
import { Chart, type ChartAxis, type Line } from "./Chart";

/** How many seconds before a bounce the charts that follow it begin. */
const BEFORE_BOUNCE = 0.01;

interface Topic {
  title: string;
  y: ChartAxis;
  /** The label of each column that belongs here. */
  label: (column: string) => string | undefined;
  /** Turns the column into what is drawn. */
  derive?: (values: number[], steps: number[]) => number[];
  /** Whether it closes in on a bounce, once there is one. */
  followsBounce?: boolean;
}

function among(labels: Record<string, string>): Topic["label"] {
  return (column) => labels[column];
}

function eachSpecies(prefix: string): Topic["label"] {
  return (column) => (column.startsWith(prefix) ? speciesName(column.slice(prefix.length)) : undefined);
}

function perStep(counts: number[], steps: number[]): number[] {
  return counts.map(
    (count, row) => (count - (counts[row - 1] ?? NaN)) / ((steps[row] ?? NaN) - (steps[row - 1] ?? NaN)),
  );
}

const TOPICS = {
  luminosity: {
    title: "Luminosities",
    y: { name: "Luminosity", units: "erg/s" },
    label: eachSpecies("observed_luminosity_"),
    followsBounce: true,
  },
  meanEnergy: {
    title: "Mean energies",
    y: { name: "⟨ε⟩", units: "MeV" },
    label: eachSpecies("observed_mean_energy_"),
    followsBounce: true,
  },
  light: {
    title: "Light curve",
    y: { name: "Luminosity", units: "erg/s", log: true, decades: 6 },
    label: among({ bolometric_luminosity: "light", nickel_heating: "heating by nickel" }),
  },
  shock: {
    title: "Shock radius",
    y: { name: "r", units: "km" },
    label: among({ shock_radius: "shock" }),
    derive: (radii) => radii.map((radius) => radius / 1e5),
    followsBounce: true,
  },
  centre: {
    title: "Central density",
    y: { name: "Density", units: "g/cm³", log: true },
    label: among({ central_density: "centre" }),
  },
  strain: {
    title: "Gravitational wave",
    y: { name: "Distance × h₊", units: "cm" },
    label: among({ strain: "over the equator" }),
    followsBounce: true,
  },
  conservation: {
    title: "Conservation",
    y: { name: "Relative error", units: "", log: true, decades: 20, spans: [1e-17, 1e-12] },
    label: among({
      mass_error: "mass",
      lepton_error: "lepton number",
      energy_error: "energy",
      angular_momentum_error: "angular momentum",
    }),
  },
  energies: {
    title: "Energy",
    y: { name: "Energy", units: "erg" },
    label: among({ internal_energy: "gas", radiation_energy: "radiation" }),
  },
  effort: {
    title: "Solver effort",
    y: { name: "Count per step", units: "" },
    label: among({ newton_iterations: "Newton", krylov_iterations: "Krylov", retries: "retries" }),
    derive: perStep,
  },
  step: {
    title: "Time step",
    y: { name: "Δt", units: "s", log: true },
    label: among({ dt: "step" }),
  },
} satisfies Record<string, Topic>;

function bounceOf(source: Run | undefined): number | undefined {
  return source?.frames.value.at(-1)?.bounce;
}

/** Times count from `bounce` if it is given. */
function linesOf(source: Run, topic: Topic, secondsPerUnit: number, bounce?: number): Line[] {
  const columns = source.layout.value?.columns ?? [];
  const origin = bounce ?? 0;
  const rows = source.rows.value.filter(
    (row) => (row[columns.indexOf("time")] ?? 0) >= origin - BEFORE_BOUNCE,
  );
  const read = (column: string): number[] => {
    const index = columns.indexOf(column);
    return rows.map((row) => row[index] ?? NaN);
  };
  const x = read("time").map((time) => (time - origin) / secondsPerUnit);
  return columns
    .filter((column) => topic.label(column) !== undefined)
    .map((column, colour) => {
      const y = topic.derive?.(read(column), read("step")) ?? read(column);
      return { label: topic.label(column) ?? column, colour, x, y };
    });
}

export function Series({ of }: { of: keyof typeof TOPICS }): VNode | null {
  const [current, last] = [run.value, frames.value.at(-1)];
  if (!current || !last) return null;
  const topic: Topic = TOPICS[of];
  const unit = timeUnit(last);
  const bounce = topic.followsBounce ? bounceOf(current) : undefined;
  const lines = linesOf(current, topic, unit.size, bounce);
  if (lines.length === 0) return null;
  if (pinned.value && pinned.value !== current) {
    const itsBounce = bounce === undefined ? undefined : (bounceOf(pinned.value) ?? bounce);
    for (const line of linesOf(pinned.value, topic, unit.size, itsBounce)) {
      lines.push({ ...line, label: `${line.label} pinned`, key: "pinned", style: "dashed" });
    }
  }
  const place = (time: number): number => (time - (bounce ?? 0)) / unit.size;
  return (
    <Chart
      title={topic.title}
      x={{ name: bounce === undefined ? "t" : "t after bounce", units: unit.name }}
      y={topic.y}
      lines={lines}
      rule={frame.value === last ? undefined : place(frame.value?.time ?? NaN)}
      onPick={(x) => scrubTo(minIndex(frames.value, ({ time }) => Math.abs(place(time) - x)))}
    />
  );
}
