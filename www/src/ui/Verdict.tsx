// What has become of a star.

import type { VNode } from "preact";
import { isStarting } from "../state/lab";
import { frames } from "../state/player";

export function Verdict(): VNode | null {
  const verdict = frames.value.at(-1)?.verdict;
  if (isStarting.value || !verdict) return null;
  return (
    <section id="verdict" class="card notice" aria-label="Verdict" aria-live="polite">
      <p>{verdict}</p>
    </section>
  );
}
