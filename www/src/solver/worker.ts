// Steps one tile of a run off the page's thread. The clock decides when frames are sent, never what a step does.

import initialise, { Snapshot, Solver, Team } from "../../generated/nurad_web";
import { toFault, type Order, type Report } from "./types";

const FRAME_MS = 1000 / 30;
/** Drawing a frame holds up every tile if no core is left for it, so then there are fewer. */
const CROWDED_FRAME_MS = 200;
/** How long a whole run takes at speed 1, if the solver can keep up. */
const PLAY_MS = 10_000;
/** Stepping lasts at least this many times as long as making the frame before it did. */
const STEPPING_PER_FRAME = 12;

let solver: Solver | undefined;
let isOver = false;
let leastFrameMs = FRAME_MS;
let speed = 0;
let steppingMs = 0;
let frameMs = 0;
let rows: Float64Array[] = [];
/** Whether the present step has its row of history already. */
let hasRow = false;
let scheduled = false;

function report(message: Report, transfer: Transferable[] = []): void {
  postMessage(message, { transfer });
}

function sendFrame(running: Solver): void {
  const start = performance.now();
  const frame = running.frame();
  if (!hasRow) rows.push(running.history());
  hasRow = true;
  const arrays = [...frame.fields, frame.radiation, frame.equilibrium];
  report(
    { kind: "frame", frame, rows, progress: running.progress(), seconds: steppingMs / 1000 },
    arrays.map((array) => array.buffer),
  );
  rows = [];
  frameMs = performance.now() - start;
}

/** Steps while `more` holds, then reports the state, which after a failure is the last good one. */
function advance(running: Solver, more: () => boolean): void {
  let ending: Report | undefined;
  try {
    while (!running.finished()) {
      const start = performance.now();
      running.step();
      steppingMs += performance.now() - start;
      const row = running.observe();
      if (row) rows.push(row);
      hasRow = row !== undefined;
      if (!more()) break;
    }
    if (running.finished()) ending = { kind: "finished", digest: running.digest() };
  } catch (thrown) {
    ending = { kind: "failed", fault: toFault(thrown) };
    if (ending.fault.kind === "crash") throw thrown;
  }
  sendFrame(running);
  if (ending) {
    isOver = true;
    report(ending);
  }
}

function abandon(thrown: unknown): void {
  solver = undefined;
  report({ kind: "failed", fault: toFault(thrown) });
}

function play(): void {
  scheduled = false;
  const running = solver;
  if (!running || isOver || speed === 0) return;
  const start = performance.now();
  const sliceMs = Math.max(speed > 1 ? leastFrameMs : FRAME_MS, STEPPING_PER_FRAME * frameMs);
  const before = running.progress();
  const goal = before + (speed * sliceMs) / PLAY_MS;
  // Slow motion also holds back a solver that cannot keep up, by resting between slices.
  const workMs = sliceMs * Math.min(speed, 1);
  try {
    advance(running, () => running.progress() < goal && performance.now() - start < workMs);
  } catch (thrown) {
    abandon(thrown);
    return;
  }
  const spentMs = performance.now() - start;
  const dueMs = Math.max(((running.progress() - before) * PLAY_MS) / speed, spentMs / Math.min(speed, 1));
  schedule(Math.min(dueMs - spentMs, 1000));
}

// Timers wait at least 4 ms; a message to oneself lets orders in without that loss.
const immediate = new MessageChannel();
immediate.port1.onmessage = play;

function schedule(delayMs: number): void {
  if (scheduled) return;
  scheduled = true;
  if (delayMs > 1) setTimeout(play, delayMs);
  else immediate.port2.postMessage(null);
}

async function obey(order: Order): Promise<void> {
  if (order.kind === "start") {
    await initialise({ module_or_path: order.module });
    const { job, seat } = order;
    const team = seat && new Team(seat.memory, seat.rank, seat.size);
    const started = new Solver(job.text, job.profile, job.snapshot && new Snapshot(job.snapshot), team);
    started.follow();
    if (seat && seat.size >= navigator.hardwareConcurrency) leastFrameMs = CROWDED_FRAME_MS;
    report({ kind: "layout", layout: started.layout() });
    sendFrame(started);
    solver = started;
  }
  const running = solver;
  if ("speed" in order) speed = order.speed;
  else if (running && order.kind === "save") report({ kind: "saved", snapshot: running.save() });
  else if (running && !isOver) advance(running, () => false);
  schedule(0);
}

// Orders wait their turn behind the start, which is asynchronous.
let queue = Promise.resolve();
onmessage = (event: MessageEvent<Order>) => {
  queue = queue.then(() => obey(event.data)).catch(abandon);
};
