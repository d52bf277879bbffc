// Times WebAssembly against one native core, on gallery problems at their browser sizes.

import { expect } from "@playwright/test";
import { test } from "./lab";
import { linkTo, runNatively } from "./native";

const CASES = {
  "kelvin-helmholtz": ["time.max_steps=1500"],
  "every-term": ["time.max_steps=100"],
  collapse: [],
};

for (const [name, settings] of Object.entries(CASES)) {
  test(name, async ({ lab, page }) => {
    await lab.open(`${linkTo("sod")}&paused=1`);
    await lab.choose(name);
    const link = linkTo(page.url(), ...settings);
    await page.goto("about:blank");
    const start = performance.now();
    await lab.open(`${link}&speed=max`);
    const frames = await page.evaluateHandle(() => {
      const counted = { frames: 0, since: performance.now() };
      const count = (): void => {
        counted.frames += 1;
        requestAnimationFrame(count);
      };
      count();
      return counted;
    });
    const digest = await lab.digest(800_000);
    const wall = (performance.now() - start) / 1000;
    const rate = await frames.evaluate(({ frames, since }) => (1000 * frames) / (performance.now() - since));
    const browser = parseFloat(await page.locator("#seconds").innerText());
    const native = runNatively(page.url());
    expect(digest).toBe(native.digest);
    console.log(
      `    ${native.steps} steps: native ${native.step_seconds.toFixed(2)} s, WebAssembly ${browser.toFixed(2)} s,`,
      `ratio ${(browser / native.step_seconds).toFixed(2)}; ${wall.toFixed(1)} s from opening the link to its digest, at ${rate.toFixed(0)} frames/s`,
    );
  });
}
