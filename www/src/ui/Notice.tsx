// What went wrong, and what to do about it.

import type { VNode } from "preact";
import type { Fault } from "../solver/types";
import { complaint, fault, run } from "../state/lab";
import { isGalleryOpen } from "./Gallery";
import { IconButton } from "./Icon";
import { NativeCommand } from "./Share";
import { tab } from "./Sidebar";

const HEADINGS: Record<Fault["kind"], string> = {
  link: "This link cannot be opened",
  problem: "There is a mistake in the problem",
  size: "This problem is too large for a browser tab",
  table: "This problem needs the native program",
  file: "A file is missing or unreadable",
  solve: "The solver could not go on",
  crash: "The solver stopped unexpectedly",
};

export function Notice(): VNode | null {
  if (!fault.value) return null;
  const { kind, message } = fault.value;
  const canDismiss = complaint.value && run.value;
  return (
    <div class="card notice" role="alert">
      <header>
        <h3>{HEADINGS[kind]}</h3>
        {canDismiss && (
          <IconButton icon="close" label="Dismiss" onClick={() => (complaint.value = undefined)} />
        )}
      </header>
      <p>{message}</p>
      {kind === "solve" && <p class="hint">The last good state is shown.</p>}
      {(kind === "size" || kind === "table") && <NativeCommand />}
      {kind === "link" && (
        <button type="button" onClick={() => (isGalleryOpen.value = true)}>
          Choose a problem from the gallery
        </button>
      )}
      {kind === "problem" && !canDismiss && tab.value !== "Edit" && (
        <button type="button" class="lab-only" onClick={() => (tab.value = "Edit")}>
          Open the editor
        </button>
      )}
    </div>
  );
}
