// Same bits: the page and the command line end every problem with one digest.

import { expect } from "@playwright/test";
import { test, type Lab } from "./lab";
import { builtInNames, linkTo, runNatively } from "./native";

/** A run is cut short after about this many updates of a gas zone. */
const WORK = 1e6;
/** What one energy group costs in those units, roughly. */
const GROUP_COST = 20;

async function affordableSteps({ page }: Lab): Promise<number> {
  const counts = await page.getByRole("textbox", { name: /^(Zones along|Energy groups)/ }).all();
  let cost = (await page.getByLabel("Limiter").count()) > 0 ? GROUP_COST : 1;
  for (const count of counts) cost *= Number(await count.inputValue());
  return Math.max(4, Math.round(WORK / cost));
}

test("a perturbed 2-D problem with every term on has the native digest", async ({ lab }) => {
  await lab.open(`${linkTo("every-term")}&speed=max`);
  expect(await lab.digest()).toBe(runNatively("every-term").digest);
});

for (const name of builtInNames()) {
  test(`${name} opens from the gallery, is drawn, and has the native digest`, async ({ lab, page }) => {
    await lab.open(`${linkTo("sod")}&paused=1`);
    await lab.choose(name);
    const link = linkTo(page.url(), `time.max_steps=${await affordableSteps(lab)}`);
    await lab.open(`${link}&speed=max`);
    const digest = await lab.digest();
    const native = runNatively(page.url());
    expect([digest, await lab.steps()]).toEqual([native.digest, native.steps]);
    expect(native.steps).toBeGreaterThan(0);
  });
}
