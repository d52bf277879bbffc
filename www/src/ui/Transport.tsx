// Play, pause, step, reset, speed and the scrubber.

import type { VNode } from "preact";
import { clock } from "../draw/format";
import { isStarting, look, pinned, restart, run, togglePin } from "../state/lab";
import * as player from "../state/player";
import { SPEEDS } from "../state/view";
import { Icon, IconButton } from "./Icon";

function Clock(): VNode {
  const shown = player.frame.value;
  if (isStarting.value) return <div class="clock hint">Setting up…</div>;
  const since = shown?.bounce === undefined ? undefined : clock(shown, shown.time - shown.bounce);
  return (
    <div class="clock">
      <b id="time">{shown ? `t = ${clock(shown)}` : "t = –"}</b>
      <small>
        <span id="step">step {shown?.steps ?? 0}</span>
        {since && <span class="since">{since} after bounce</span>}
      </small>
    </div>
  );
}

function Scrubber(): VNode {
  const shown = player.frame.value;
  return (
    <div class="scrubber">
      <input
        type="range"
        aria-label="Frame"
        aria-valuetext={shown && clock(shown)}
        min={0}
        max={Math.max(player.frames.value.length - 1, 0)}
        value={player.frameIndex.value}
        onInput={(event) => player.scrubTo(event.currentTarget.valueAsNumber)}
      />
      <progress aria-label="Part of the run done" value={run.value?.progress.value ?? 0} />
    </div>
  );
}

export function Transport(): VNode {
  const isPlaying = player.isPlaying.value;
  const playLabel = player.isAtEnd.value ? "Replay" : "Play";
  return (
    <div class="card transport" role="group" aria-label="Run">
      <IconButton
        class="primary"
        icon={isPlaying ? "pause" : "play"}
        label={isPlaying ? "Pause" : playLabel}
        disabled={!run.value}
        onClick={player.togglePlay}
      />
      <IconButton icon="step" label="Step" disabled={player.isAtEnd.value} onClick={player.stepForward} />
      <IconButton icon="reset" label="Reset" disabled={!run.value} onClick={restart} />
      <select
        aria-label="Speed"
        value={player.speed.value}
        onChange={(event) => look({ speed: Number(event.currentTarget.value) })}
      >
        {SPEEDS.map((speed) => (
          <option key={speed} value={speed}>
            {speed === Infinity ? "max" : `${speed}×`}
          </option>
        ))}
      </select>
      <Scrubber />
      <Clock />
      <button
        type="button"
        class="pin"
        title="Keep this run, and draw it beside the next"
        aria-pressed={pinned.value !== undefined}
        disabled={!run.value && !pinned.value}
        onClick={togglePin}
      >
        <Icon name="pin" />
        Pin
      </button>
    </div>
  );
}
