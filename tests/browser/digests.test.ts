// Same bits: the page and the command line end every problem with one digest.

import { expect } from "@playwright/test";
import { test, type Lab } from "./lab";
import { builtInNames, linkTo, runNatively } from "./native";

/** A run is cut short after about this many updates of a gas zone. */
const WORK = 2e5;
/** What one energy group costs in those units, roughly. */
const GROUP_COST = 20;

async function affordableSteps({ page }: Lab): Promise<number> {
  const counts = await page.getByRole("textbox", { name: /^(Zones along|Energy groups)/ }).all();
  let cost = (await page.getByLabel("Limiter").count()) > 0 ? GROUP_COST : 1;
  for (const count of counts) cost *= Number(await count.inputValue());
  return Math.min(Math.max(4, Math.round(WORK / cost)), 500);
}

test("a perturbed 2-D problem with every term on has the native digest", async ({ lab }) => {
  await lab.open(`${linkTo("every-term")}&speed=max`);
  expect(await lab.digest()).toBe(runNatively("every-term").digest);
});

// One page serves them all, since loading it takes longer than most of the runs.
test("every problem opens from the gallery, is drawn, and has the native digest", async ({ lab, page }) => {
  test.setTimeout(600_000);
  await lab.open(`${linkTo("sod")}&paused=1`);
  for (const name of builtInNames()) {
    await test.step(name, async () => {
      await lab.choose(name);
      const link = linkTo(page.url(), `time.max_steps=${await affordableSteps(lab)}`);
      await lab.open(`${link}&speed=max`);
      const native = runNatively(page.url());
      expect.soft([await lab.digest(), await lab.steps()], name).toEqual([native.digest, native.steps]);
      expect.soft(native.steps, name).toBeGreaterThan(0);
    });
  }
});
