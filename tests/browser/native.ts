// The command line, which is the reference that the page is held to.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export const ROOT = resolve(import.meta.dirname, "../..");
const PROGRAM = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target", "release/nurad");

export function nurad(...words: string[]): string {
  return execFileSync(PROGRAM, words, { encoding: "utf8", stdio: "pipe" }).trim();
}

export function builtInNames(): string[] {
  return nurad("list", "--names").split("\n");
}

/** The part of `nurad url`'s link from the `#` on, which a page takes as a relative address. */
export function linkTo(problem: string, ...settings: string[]): string {
  const link = nurad("url", problem, ...settings.flatMap((setting) => ["--set", setting]));
  return link.slice(link.indexOf("#"));
}

export function inScratchFolder<T>(work: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), "nurad-"));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

interface Summary {
  digest: string;
  steps: number;
  step_seconds: number;
}

export function runNatively(problem: string, ...options: string[]): Summary {
  return inScratchFolder((folder) => {
    const threads = options.includes("--threads") ? [] : ["--threads", "1"];
    nurad("run", problem, "--out", join(folder, "run"), "--no-plots", ...threads, ...options);
    return JSON.parse(readFileSync(join(folder, "run/summary.json"), "utf8")) as Summary;
  });
}
