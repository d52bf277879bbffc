// The lab's state. A problem's text is the only source of truth: every control rewrites it and runs it anew,
// so that the address always names a run that can be repeated.

import { batch, computed, effect, signal } from "@preact/signals";
import { builtInProblems, decodeLink, decodeFile, describe, edit, encodeLink } from "../solver/bindings";
import type { BuiltIn } from "../solver/bindings";
import { Run } from "../solver/run";
import { toFault, type Description, type Fault, type Job } from "../solver/types";
import { readView, writeView, type View } from "./view";

const MAX_FILE_BYTES = 50e6;
/** Changes to one control that come closer together than this make one entry in the browser's history. */
const GESTURE_MS = 1000;

export const text = signal("");
export const description = signal<Description | undefined>(undefined);
export const view = signal<View>({});
export const run = signal<Run | undefined>(undefined);
/** The next run while it is being set up. The one before stays on show, so that the page does not jump. */
const starting = signal<Run | undefined>(undefined);
export const isStarting = computed(() => starting.value !== undefined);
export const pinned = signal<Run | undefined>(undefined);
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
let addressTimer = 0;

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
  run.value = starting.value = description.value = complaint.value = undefined;
  text.value = source;
}

/** Runs the present problem from its start. */
export function restart(): void {
  batch(() => {
    const before = run.value;
    clear(text.value);
    attempt(() => {
      description.value = describe(text.value);
      starting.value = new Run(jobFor(text.value), 0);
      run.value = before;
    });
  });
}

effect(() => {
  const next = starting.value;
  if (next && (next.frames.value.length > 0 || next.isOver)) [run.value, starting.value] = [next, undefined];
});

function writeAddress(method: "pushState" | "replaceState"): void {
  clearTimeout(addressTimer);
  if (encoded.value) history[method](null, "", `#${encoded.value}${writeView(view.value)}`);
}

export function look(change: View): void {
  view.value = { ...view.value, ...change };
  // Browsers refuse more than a few changes of address in a second, and a drag makes dozens.
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => writeAddress("replaceState"), 150);
}

/** Runs a problem's text and makes it the address. `control` names the control that is being moved. */
export function open(source: string, options: { control?: string; view?: View } = {}): void {
  attempt(() => {
    const link = encodeLink(source);
    const { control = "" } = options;
    const continues = control !== "" && control === gesture.name && Date.now() - gesture.time < GESTURE_MS;
    const isNewEntry = location.hash.length > 1 && link !== encoded.value && !continues;
    gesture = { name: control, time: Date.now() };
    if (isNewEntry) writeAddress("replaceState");
    batch(() => {
      encoded.value = link;
      text.value = source;
      // A view of its own marks another problem, which the present run does not resemble.
      if (options.view) clear(source);
      view.value = options.view ?? view.value;
      restart();
    });
    writeAddress(isNewEntry ? "pushState" : "replaceState");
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
  open(atBrowserSize(problem), { view: { embed: view.value.embed } });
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

/** Opens a problem file, or takes any other file for a progenitor and collapses it. */
export async function openFile(file: File): Promise<void> {
  try {
    if (file.size > MAX_FILE_BYTES) throw new Error(`it is larger than ${MAX_FILE_BYTES / 1e6} MB`);
    const bytes = new Uint8Array(await file.arrayBuffer());
    if (/\.toml$/i.test(file.name)) open(decodeFile(bytes), { view: {} });
    else collapse(file.name, bytes);
  } catch (thrown) {
    complaint.value = { kind: "file", message: `“${file.name}” was not opened: ${toFault(thrown).message}` };
  }
}

/** Brings the page into line with its address: on arrival, and after back or forward. */
export function followAddress(): void {
  clearTimeout(addressTimer);
  const fragment = location.hash.slice(1);
  const link = fragment.replace(/&.*/s, "");
  batch(() => {
    view.value = readView(fragment);
    if (link === "") {
      const problems = builtInProblems();
      const first = problems.find((problem) => problem.description.featured) ?? problems[0];
      encoded.value = "";
      if (first) open(atBrowserSize(first));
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
