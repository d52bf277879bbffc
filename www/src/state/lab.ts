// The lab's state. A problem's text is the only source of truth: every control rewrites it and runs it anew,
// so that the address always names a run that can be repeated.

import { batch, computed, effect, signal } from "@preact/signals";
import { builtInProblems, decodeLink, decodeFile, describe, edit, encodeLink } from "../solver/bindings";
import { Snapshot, type BuiltIn } from "../solver/bindings";
import { Run } from "../solver/run";
import { toFault, type Description, type Fault, type Job, type Stored } from "../solver/types";
import { cancelAddress, writeAddress } from "./address";
import { readView, writeView, type View } from "./view";

const MAX_FILE_BYTES = 200e6;
/** Changes to one control that come closer together than this make one entry in the browser's history. */
const GESTURE_MS = 1000;
/** The address waits so long for the next move of a drag. */
const DRAG_MS = 150;

export const text = signal("");
export const description = signal<Description | undefined>(undefined);
export const view = signal<View>({});
export const run = signal<Run | undefined>(undefined);
/** The next run while it is being set up. The one before stays on show, so that the page does not jump. */
const starting = signal<Run | undefined>(undefined);
export const isStarting = computed(() => starting.value !== undefined);
export const pinned = signal<Run | undefined>(undefined);
/** The run before the present one, if that was of the same problem with other settings. */
export const previous = signal<Run | undefined>(undefined);
/** What went wrong outside a run. */
export const complaint = signal<Fault | undefined>(undefined);
export const fault = computed(() => complaint.value ?? (starting.value ?? run.value)?.fault.value);

/** The problem's part of the address. */
const encoded = signal("");
/** The link that `nurad run` takes: the problem without the view. */
export const problemLink = computed(() => `${location.href.replace(/[?#].*/, "")}#${encoded.value}`);

/** Progenitor files that have been opened, by name. A link holds only the name. */
const profiles = new Map<string, Uint8Array>();
let gesture = { name: "", time: 0 };

/** Runs `action`, and shows what it throws. */
export function attempt(action: () => void): void {
  try {
    action();
  } catch (thrown) {
    complaint.value = toFault(thrown);
  }
}

export function jobFor(source: string): Job {
  const { profile } = describe(source);
  if (profile !== undefined && !profiles.has(profile)) {
    const message = `This problem reads its star from “${profile}”, which a link does not hold. Drop that file on the page.`;
    const missing: Fault = { kind: "file", message };
    throw Object.assign(new Error(message), missing);
  }
  return { text: source, profile: profile === undefined ? undefined : profiles.get(profile) };
}

function clear(source: string): void {
  run.value?.stop();
  starting.value?.stop();
  run.value = previous.value = starting.value = description.value = complaint.value = undefined;
  text.value = source;
}

/** Runs the present problem from its start, or from a snapshot of it. */
function begin(snapshot?: Stored): void {
  batch(() => {
    const [before, earlier] = [run.value, previous.value];
    clear(text.value);
    attempt(() => {
      description.value = describe(text.value);
      starting.value = new Run({ ...jobFor(text.value), snapshot }, 0, view.value.cores);
      run.value = before;
      // A slider starts many runs on its way, which get nowhere.
      const [reached = 0, furthest = 0] = [before, earlier].map((one) => one?.frames.value.at(-1)?.time);
      previous.value = before?.isOver || reached > 0.5 * furthest ? before : earlier;
    });
  });
}

export function restart(): void {
  begin();
}

effect(() => {
  const next = starting.value;
  if (next && (next.frames.value.length > 0 || next.isOver)) [run.value, starting.value] = [next, undefined];
});

function record(method: "pushState" | "replaceState", delayMs = 0): void {
  if (encoded.value) writeAddress(method, `#${encoded.value}${writeView(view.value)}`, delayMs);
}

export function look(change: View): void {
  view.value = { ...view.value, ...change };
  record("replaceState", DRAG_MS);
}

/** Runs a problem's text and makes it the address. `control` names the control that is being moved. */
export function open(
  source: string,
  options: { control?: string; view?: View; snapshot?: Stored } = {},
): void {
  attempt(() => {
    const link = encodeLink(source);
    const { control = "" } = options;
    const continues = control !== "" && control === gesture.name && Date.now() - gesture.time < GESTURE_MS;
    const isNewEntry = location.hash.length > 1 && link !== encoded.value && !continues;
    gesture = { name: control, time: Date.now() };
    if (isNewEntry) record("replaceState");
    batch(() => {
      encoded.value = link;
      text.value = source;
      // A view of its own marks another problem, which the present run does not resemble.
      if (options.view) clear(source);
      view.value = options.view ?? view.value;
      begin(options.snapshot);
    });
    record(isNewEntry ? "pushState" : "replaceState");
  });
}

/** Changes one key of the problem, as `--set` does. A value that it refuses leaves the run as it was. */
export function set(key: string, value: number | string): void {
  attempt(() => open(edit(text.value, [`${key}=${JSON.stringify(value)}`]), { control: key }));
}

function atBrowserSize(problem: BuiltIn): string {
  return edit(problem.text, problem.description.browserSize);
}

export function openBuiltIn(problem: BuiltIn): void {
  open(atBrowserSize(problem), { view: { embed: view.value.embed, cores: view.value.cores } });
}

/** Keeps the present run, as far as it has got, to be drawn beside the next. */
export function togglePin(): void {
  pinned.value = pinned.value ? undefined : run.value;
}

function collapse(name: string, bytes: Uint8Array): void {
  const builtIn = builtInProblems().find((problem) => problem.name === "collapse");
  const isStar = description.value?.isStar ?? false;
  const source = isStar || !builtIn ? text.value : atBrowserSize(builtIn);
  const edited = edit(source, [`initial.profile=${JSON.stringify(name)}`]);
  profiles.set(name, bytes);
  open(edited, { view: isStar ? view.value : {} });
}

async function resume(bytes: Uint8Array): Promise<void> {
  const stored = await (await import("../solver/hdf5")).fromFile(bytes);
  const snapshot = new Snapshot(stored);
  const [source, star] = [snapshot.problem(), snapshot.profile()];
  snapshot.free();
  const { profile } = describe(source);
  if (profile !== undefined && star) profiles.set(profile, star);
  open(source, { view: {}, snapshot: stored });
}

/** Opens a problem file or a snapshot, or takes any other file for a progenitor and collapses it. */
export async function openFile(file: File): Promise<void> {
  try {
    if (file.size > MAX_FILE_BYTES) throw new Error(`it is larger than ${MAX_FILE_BYTES / 1e6} MB`);
    const bytes = new Uint8Array(await file.arrayBuffer());
    if (/\.toml$/i.test(file.name)) open(decodeFile(bytes), { view: {} });
    else if (/\.h5$/i.test(file.name)) await resume(bytes);
    else collapse(file.name, bytes);
  } catch (thrown) {
    complaint.value = { kind: "file", message: `“${file.name}” was not opened: ${toFault(thrown).message}` };
  }
}

/** Brings the page into line with its address: on arrival, and after back or forward. */
export function followAddress(): void {
  cancelAddress();
  const fragment = location.hash.slice(1);
  const link = fragment.replace(/&.*/s, "");
  batch(() => {
    view.value = readView(fragment);
    if (link === "") {
      const problems = builtInProblems();
      const first = problems.find((problem) => problem.description.featured) ?? problems[0];
      encoded.value = "";
      if (first) open(atBrowserSize(first), { view: { paused: true } });
    } else if (link !== encoded.value) {
      encoded.value = "";
      clear("");
      attempt(() => {
        text.value = decodeLink(link);
        encoded.value = link;
        restart();
      });
    }
  });
}
