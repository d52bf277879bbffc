// The problem's text, to edit and run.

import { useSignal, useSignalEffect } from "@preact/signals";
import type { EditorView } from "codemirror";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { describe } from "../solver/bindings";
import { toFault, type Fault } from "../solver/types";
import { open, run, text } from "../state/lab";
import { saveProblem } from "./save";

export function Editor(): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const editor = useSignal<EditorView | undefined>(undefined);
  const draft = useSignal(text.value);
  const mistake = useSignal("");

  const check = (source: string): Fault | undefined => {
    let fault: Fault | undefined;
    try {
      describe(source);
    } catch (thrown) {
      fault = toFault(thrown);
    }
    mistake.value = fault?.message ?? "";
    // Some mistakes, such as a negative density, show only when the run is set up.
    return (
      fault ?? (source === text.value && run.value?.fault.value?.span ? run.value.fault.value : undefined)
    );
  };
  const onRun = (): void => {
    check(draft.value);
    if (mistake.value === "") open(draft.value);
  };

  useEffect(() => {
    import("./editing").then(
      ({ createEditor }) => {
        const onChange = (changed: string): void => void (draft.value = changed);
        if (holder.current)
          editor.value = createEditor(holder.current, text.value, { check, onChange, onRun });
      },
      () => (mistake.value = "The editor could not be downloaded. Reload the page to try again."),
    );
    return () => editor.value?.destroy();
  }, []);
  // A change from elsewhere replaces the draft, which undo brings back.
  useSignalEffect(() => {
    const { doc } = editor.value?.state ?? {};
    if (doc && doc.toString() !== text.value) {
      editor.value?.dispatch({ changes: { from: 0, to: doc.length, insert: text.value } });
    }
  });

  return (
    <>
      <div class="buttons">
        <button type="button" class="primary" title="Ctrl+Enter" onClick={onRun}>
          {draft.value === text.value ? "Run again" : "Run the changes"}
        </button>
        <button type="button" onClick={() => saveProblem(draft.value)}>
          Save TOML
        </button>
      </div>
      <div class="editor" ref={holder} />
      <p class="mistake" role="status">
        {mistake}
      </p>
    </>
  );
}
