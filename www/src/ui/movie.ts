// A film of the map, which is recorded as the kept frames are played.

import { signal } from "@preact/signals";
import { clock } from "../draw/format";
import { complaint, description, look, run } from "../state/lab";
import { frame, frames, show } from "../state/player";
import { compose, download } from "./save";

const FRAMES_PER_SECOND = 25;
const MOST_FRAMES = 250;
/** Safari records only the second. */
const FORMATS = ["webm", "mp4"];

export const isFilming = signal(false);

export async function saveMovie(source: HTMLCanvasElement): Promise<void> {
  const format = FORMATS.find(
    (one) => "MediaRecorder" in window && MediaRecorder.isTypeSupported(`video/${one}`),
  );
  if (!format) {
    complaint.value = { kind: "file", message: "This browser cannot record a movie." };
    return;
  }
  const [canvas, filmed, count] = [document.createElement("canvas"), run.value, frames.value.length];
  const paint = (): void => {
    const time = frame.value ? `t = ${clock(frame.value)}` : "";
    compose(canvas, source, [{ text: description.value?.title ?? "" }, { text: time }]);
  };
  paint();
  const recorder = new MediaRecorder(canvas.captureStream(), { mimeType: `video/${format}` });
  recorder.ondataavailable = ({ data }) => {
    if (run.value === filmed) download(data, "movie", format);
  };
  isFilming.value = true;
  look({ paused: true });
  const shots = Math.min(count, MOST_FRAMES);
  // The last is held for a second.
  for (let shot = 0; shot < shots + FRAMES_PER_SECOND && run.value === filmed; shot += 1) {
    show(Math.round((shot * (count - 1)) / Math.max(shots - 1, 1)));
    await new Promise((resolve) => setTimeout(resolve, 1000 / FRAMES_PER_SECOND));
    paint();
    if (shot === 0) recorder.start();
  }
  recorder.stop();
  isFilming.value = false;
}
