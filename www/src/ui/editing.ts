// The CodeMirror editor for a problem's TOML. It is downloaded only when somebody opens it.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { toml } from "@codemirror/legacy-modes/mode/toml";
import { linter, lintGutter, type Diagnostic } from "@codemirror/lint";
import { keymap } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { basicSetup, EditorView } from "codemirror";
import type { Fault } from "../solver/types";

const highlighting = HighlightStyle.define([
  { tag: tags.comment, color: "var(--faint)" },
  { tag: tags.string, color: "var(--string)" },
  { tag: tags.number, color: "var(--number)" },
  { tag: tags.atom, color: "var(--accent)", fontWeight: "600" },
]);

interface Listeners {
  /** What is wrong with a draft, if anything. */
  check: (draft: string) => Fault | undefined;
  onChange: (draft: string) => void;
  onRun: () => void;
}

export function createEditor(
  parent: HTMLElement,
  text: string,
  { check, onChange, onRun }: Listeners,
): EditorView {
  const diagnose = ({ state }: EditorView): Diagnostic[] => {
    const fault = check(state.doc.toString());
    if (!fault) return [];
    const [from = 0, to = 0] = (fault.span ?? []).map((offset) => Math.min(offset, state.doc.length));
    return [{ from, to, severity: "error", message: fault.message }];
  };
  const run = (): boolean => {
    onRun();
    return true;
  };
  return new EditorView({
    parent,
    doc: text,
    extensions: [
      keymap.of([{ key: "Mod-Enter", run }]),
      basicSetup,
      StreamLanguage.define(toml),
      syntaxHighlighting(highlighting),
      linter(diagnose, { delay: 300 }),
      lintGutter(),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Problem file" }),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) onChange(update.state.doc.toString());
      }),
    ],
  });
}
