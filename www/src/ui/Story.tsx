// What a star is doing now, and at last what has become of it.

import type { VNode } from "preact";
import { description, isStarting, look, pinned, previous, run, view } from "../state/lab";
import { frame, frames } from "../state/player";
import { story } from "../state/story";
import { Icon } from "./Icon";

function Invitation(): VNode {
  return (
    <section class="card story" aria-label="Start">
      <button
        type="button"
        class="primary large"
        onClick={() => look({ paused: undefined, speed: Infinity })}
      >
        <Icon name="play" />
        Explode a star
      </button>
      <p>
        Your browser will follow the star's core through collapse, with the neutrinos that decide its fate.
        You can also drop a star of your own on this page.
      </p>
    </section>
  );
}

function Comparison(): VNode | null {
  const last = previous.value;
  if (!last || view.value.embed) return null;
  const isShown = pinned.value === last;
  return (
    <button type="button" aria-pressed={isShown} onClick={() => (pinned.value = isShown ? undefined : last)}>
      Compare with the last run
    </button>
  );
}

export function Story(): VNode | null {
  const [current, shown, last] = [run.value, frame.value, frames.value.at(-1)];
  if (!description.value?.isStar) return null;
  if (description.value.featured && view.value.paused && !last?.steps) return <Invitation />;
  const verdict = isStarting.value || shown !== last ? undefined : last?.verdict;
  const sentence = current && shown && story(current, shown);
  if (!sentence) return null;
  return (
    <section class="card story" aria-label="The star">
      <div aria-live={verdict ? "polite" : "off"}>
        <p id={verdict ? "outcome" : "story"}>{verdict ?? sentence}</p>
      </div>
      <Comparison />
    </section>
  );
}
