// Files that the page hands to the visitor.

import { csvFormatRows } from "d3-dsv";
import { axisName } from "../draw/format";
import type { Run } from "../solver/run";
import type { Frame } from "../solver/types";
import { description } from "../state/lab";
import { CANVAS_FONT, ink } from "../draw/theme";

export function download(content: Blob, part: string, extension: string): void {
  const words = `${description.value?.title ?? ""} ${part}`.toLowerCase().match(/[\p{L}\p{N}]+/gu);
  const anchor = document.createElement("a");
  anchor.download = `${words?.join("-").slice(0, 100) ?? "problem"}.${extension}`;
  anchor.href = URL.createObjectURL(content);
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
}

export function saveProblem(text: string): void {
  download(new Blob([text], { type: "application/toml" }), "", "toml");
}

/** Numbers are written in full, so they read back to the same bits. */
export function saveTable(part: string, columns: string[], rows: Iterable<number | string>[]): void {
  const text = csvFormatRows([columns, ...rows].map((row) => Array.from(row, String)));
  download(new Blob([text, "\n"], { type: "text/csv" }), part, "csv");
}

export function saveFields(run: Run, frame: Frame): void {
  const layout = run.layoutOf(frame);
  if (!layout) return;
  const [along1, along2] = layout.centres;
  const rows = Array.from(along2).flatMap((x2, j) =>
    Array.from(along1, (x1, i) => [
      x1,
      x2,
      ...frame.fields.map((values) => values[j * along1.length + i] ?? NaN),
    ]),
  );
  const columns = [axisName(layout, 0), axisName(layout, 1).replace("θ", "theta")];
  saveTable(`step ${frame.steps}`, [...columns, ...layout.fields.map((field) => field.name)], rows);
}

export function saveHistory(run: Run): void {
  saveTable("history", run.layout.value?.columns ?? [], run.rows.value);
}

export interface Caption {
  text: string;
  colour?: string;
}

export async function saveSnapshot(run: Run): Promise<void> {
  const [stored, { toFile }] = await Promise.all([run.save(), import("../solver/hdf5")]);
  download(await toFile(stored), "snapshot", "h5");
}

/** Copies a `source` onto a `canvas`, on the page's background and under a line of captions. */
export function compose(canvas: HTMLCanvasElement, source: HTMLCanvasElement, captions: Caption[]): void {
  const context = canvas.getContext("2d");
  if (!context) return;
  const [gap, heading] = [12, 30];
  context.font = CANVAS_FONT;
  const widths = captions.map(({ text }) => context.measureText(text).width + gap);
  const captionWidth = widths.reduce((sum, width) => sum + width, gap);
  canvas.width = Math.max(source.width, Math.min(captionWidth, 2000) * devicePixelRatio);
  canvas.height = source.height + heading * devicePixelRatio;
  context.fillStyle = ink.value.paper;
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(source, 0, canvas.height - source.height);
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = CANVAS_FONT;
  captions.forEach(({ text, colour }, index) => {
    context.fillStyle = colour ?? ink.value.text;
    context.fillText(text, gap, 20);
    context.translate(widths[index] ?? 0, 0);
  });
}

export function savePicture(part: string, source: HTMLCanvasElement, captions: Caption[]): void {
  const canvas = document.createElement("canvas");
  compose(canvas, source, captions);
  canvas.toBlob((picture) => {
    if (picture) download(picture, part, "png");
  });
}
