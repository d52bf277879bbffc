// Times WebAssembly on one core and on two against one native core, on gallery problems at their browser sizes.

import { expect } from "@playwright/test";
import { test, type Lab } from "./lab";
import { linkTo, runNatively } from "./native";

const CASES = {
  "kelvin-helmholtz": ["time.max_steps=3000"],
  "supernova-2d": [],
  "rotating-collapse": [],
  supernova: [],
};

/** Runs a link to its end, and says what that took. */
async function time(lab: Lab, link: string, digest: string): Promise<[number, string]> {
  const { page } = lab;
  await page.goto("about:blank");
  const start = performance.now();
  await lab.open(link);
  const frames = await page.evaluateHandle(() => {
    const counted = { frames: 0, since: performance.now() };
    const count = (): void => {
      counted.frames += 1;
      requestAnimationFrame(count);
    };
    count();
    return counted;
  });
  expect(await lab.digest(800_000)).toBe(digest);
  const wall = (performance.now() - start) / 1000;
  const rate = await frames.evaluate(({ frames, since }) => (1000 * frames) / (performance.now() - since));
  const [seconds, cores] = [
    await page.locator("#seconds").innerText(),
    await page.locator("#cores").innerText(),
  ];
  return [
    parseFloat(seconds),
    `${cores} ${seconds}, ${wall.toFixed(1)} s in all, ${rate.toFixed(0)} frames/s`,
  ];
}

for (const [name, settings] of Object.entries(CASES)) {
  test(name, async ({ lab, page }) => {
    await lab.open(`${linkTo("sod")}&paused=1`);
    await lab.choose(name);
    const whole = new URL(linkTo(page.url(), ...settings), page.url());
    await page.goto("about:blank");
    const native = runNatively(whole.href);
    console.log(`    ${native.steps} steps, natively ${native.step_seconds.toFixed(2)} s`);
    const [two, shared] = await time(lab, `${whole.hash}&speed=max&cores=2`, native.digest);
    const [one, alone] = shared.startsWith("On 2")
      ? await time(lab, `${whole.hash}&speed=max&cores=1`, native.digest)
      : [two, shared];
    console.log(`    ${alone}; ${(one / native.step_seconds).toFixed(2)} times native`);
    if (alone !== shared) console.log(`    ${shared}; ${(one / two).toFixed(2)} times as fast`);
  });
}
