// One run shared among workers, and between the tab and the program.

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { test } from "./lab";
import { linkTo, nurad, runNatively } from "./native";

const FIELDS = "Save every field as CSV";

test("any number of workers gives one digest and one picture, with messages longer than their rings", async ({
  lab,
  page,
}) => {
  const link = linkTo(
    "every-term",
    "grid.x1.zones=320",
    "radiation.groups.count=24",
    "time.max_steps=1",
    "grid.x1.ratio=1.005",
  );
  const results = [];
  for (const cores of [1, 3]) {
    await page.goto("about:blank");
    await lab.open(`${link}&speed=max&cores=${cores}`);
    results.push([await lab.digest(), await lab.table(FIELDS)]);
  }
  await expect(page.locator("#cores")).toHaveText("On 3 cores.");
  expect(results[1]).toEqual(results[0]);
});

test("a run goes from the tab to the program and back, to the digest of an unbroken one", async ({
  lab,
  page,
}) => {
  const folder = mkdtempSync(join(tmpdir(), "nurad-"));
  const link = linkTo("every-term", "time.gas_steps=4", "time.step=1e-6");
  await lab.open(`${link}&paused=1&cores=2`);
  for (const step of [1, 2, 3]) {
    await lab.button("Step").click();
    await expect.poll(() => lab.steps()).toBe(step);
  }
  await lab.button("Share").click();
  const saved = await lab.save("Snapshot");
  writeFileSync(join(folder, "tab.h5"), saved);
  const { digest } = runNatively(page.url());
  const resume = ["resume", join(folder, "tab.h5"), "--no-plots", "--out", join(folder, "run")];
  expect(nurad(...resume)).toContain(digest);

  const open = (buffer: Buffer): Promise<void> =>
    page
      .locator("input[type=file]")
      .setInputFiles({ name: "state.h5", mimeType: "application/x-hdf5", buffer });
  const native = readFileSync(join(folder, "run/snapshot-00000.h5"));
  await open(native);
  expect(await lab.digest()).toBe(digest);
  await page.getByRole("slider", { name: "Frame" }).press("Home");
  await expect.poll(() => lab.steps()).toBe(3);

  await open(native.fill(1, native.length >> 1, (native.length >> 1) + 8));
  await expect(lab.notice).toContainText(/state.h5.*no whole snapshot/);
  rmSync(folder, { recursive: true });
});
