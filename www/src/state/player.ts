// Which frame is shown: the newest while the solver runs, or a kept one while scrubbing and replaying.

import { computed, effect, signal } from "@preact/signals";
import type { Run } from "../solver/run";
import type { Frame } from "../solver/types";
import { isStarting, look, pinned, run, view } from "./lab";

const REPLAY_FRAMES_PER_SECOND = 30;

const held = signal<{ run: Run; frame: Frame } | undefined>(undefined);
const heldFrame = computed(() => (held.value?.run === run.value ? held.value?.frame : undefined));
const isLive = computed(() => heldFrame.value === undefined);

export const frames = computed(() => run.value?.frames.value ?? []);
export const frame = computed(() => heldFrame.value ?? frames.value.at(-1));
export const frameIndex = computed(() =>
  frames.value.findLastIndex((kept) => kept.steps <= (frame.value?.steps ?? 0)),
);
export const speed = computed(() => view.value.speed ?? 1);
export const isAtEnd = computed(() => !isStarting.value && isLive.value && (run.value?.isOver ?? true));
export const isPlaying = computed(() => !view.value.paused && !isAtEnd.value);

/** The pinned run and its frame nearest in time, once there is another run to compare it with. */
export const rival = computed(() => {
  const other = pinned.value;
  if (!other || other === run.value || !frame.value) return undefined;
  // Two stars that have bounced are compared equally long after it.
  const lag = (other.frames.value.at(-1)?.bounce ?? NaN) - (frame.value.bounce ?? NaN);
  const nearest = other.frameNearest(frame.value.time + (lag || 0));
  return nearest && { run: other, frame: nearest };
});

export function show(index: number): void {
  const chosen = index < frames.value.length - 1 ? frames.value[Math.max(index, 0)] : undefined;
  held.value = run.value && chosen ? { run: run.value, frame: chosen } : undefined;
}

export function scrubTo(index: number): void {
  look({ paused: true });
  show(index);
}

/** Plays or pauses. At the end of a run it plays the kept frames again. */
export function togglePlay(): void {
  const wasPlaying = isPlaying.value;
  if (isAtEnd.value) show(0);
  look({ paused: wasPlaying || undefined });
}

export function stepForward(): void {
  look({ paused: true });
  if (isLive.value) run.value?.order({ kind: "step" });
  else show(frameIndex.value + 1);
}

export function startPlayer(): void {
  effect(() => {
    run.value?.order({ kind: "speed", speed: isPlaying.value && isLive.value ? speed.value : 0 });
  });
  effect(() => {
    if (!isPlaying.value || isLive.value) return;
    const stride = Math.min(Math.ceil(speed.value), 10);
    const delayMs = 1000 / (REPLAY_FRAMES_PER_SECOND * Math.min(speed.value, 1));
    const timer = setInterval(() => show(frameIndex.value + stride), delayMs);
    return () => clearInterval(timer);
  });
}
