// What a star is doing, in a sentence.

import { quantity } from "../draw/format";
import type { Run } from "../solver/run";
import type { Frame } from "../solver/types";

/** Densities at the centre, g/cm³. */
const TRAPPING = 2e12;
const NUCLEAR = 2e14;
/** Seconds after bounce: until the burst has left, and until heating can count. */
const BURST = 0.015;
const EARLY = 0.12;
/** The shock is rising if it has grown by this factor in this many seconds. */
const RISE = 1.1;
const RISE_TIME = 0.02;
/** The radius that marks an explosion, km. */
const EXPLOSION = 500;

export function story(run: Run, { time, bounce }: Frame): string | undefined {
  const density = run.recorded("central_density", time);
  if (density === undefined) return undefined;
  if (bounce === undefined) {
    const centre = `${quantity(Number(density.toPrecision(2)))} g/cm³`;
    const start = run.recorded("central_density", 0) ?? 0;
    if (density > NUCLEAR) return "The centre is as dense as an atomic nucleus, and stops falling.";
    if (density > TRAPPING) return `The core is falling fast, and at ${centre} it traps its neutrinos.`;
    return density > 1.5 * start
      ? `The core is collapsing. Its centre is at ${centre}.`
      : `The centre is at ${centre}.`;
  }
  const [now = 0, before = 0] = [time, time - RISE_TIME].map(
    (when) => (run.recorded("shock_radius", when) ?? 0) / 1e5,
  );
  const radius = `${now.toFixed(0)} km`;
  if (now > EXPLOSION) return `The star is exploding. The shock has passed ${radius}.`;
  if (time < bounce + BURST) return `The core has bounced, and a shock has run out to ${radius}.`;
  if (now < RISE * before) return `The shock has stalled at ${radius}, and the star rains down through it.`;
  return time < bounce + EARLY
    ? `The shock is at ${radius}, and spends its strength on breaking up iron.`
    : `Neutrinos heat the gas behind the shock, and push it out to ${radius}.`;
}
