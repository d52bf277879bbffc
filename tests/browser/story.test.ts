// The front page, and what it tells of a star.

import { expect } from "@playwright/test";
import { test } from "./lab";
import { linkTo } from "./native";
import { linkToText, PROBLEMS } from "./problems";

test.describe("on a phone", () => {
  test.use({ viewport: { width: 360, height: 700 } });

  test("one key starts the supernova, and a slider lays the last run under the next", async ({
    lab,
    page,
  }) => {
    await lab.open("./");
    await expect(lab.button("Explode a star")).toBeInViewport();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await lab.button("Explode a star").press("Enter");
    await expect(page.locator("#story")).toContainText("collapsing");
    await page.getByRole("slider", { name: /Angular velocity/ }).press("End");
    await lab.button("Compare with the last run").press("Enter");
    await expect(page.getByRole("region", { name: "Luminosities" })).toContainText("pinned");
  });
});

test("a star is told of up to its outcome, and filmed", async ({ lab, page }) => {
  const grid = ["grid.x1={ max = 2e8, zones = 50, first_width = 2e5 }", "grid.x2.zones=4"];
  await lab.open(
    `${linkTo("rotating-collapse", ...grid, "initial.star.infall=10", "time.after_bounce=0.01")}&speed=max`,
  );
  await lab.digest();
  await expect(page.locator("#outcome")).toContainText("after bounce");
  await expect(page.getByRole("region", { name: "Gravitational wave" })).toBeVisible();
  await page.getByRole("slider", { name: "Frame" }).press("ArrowLeft");
  await expect(page.locator("#story")).toContainText("has bounced");
  const movie = await lab.save("Save the movie");
  const length = (bytes: number[]): Promise<number> =>
    new Promise((resolve, reject) => {
      const video = Object.assign(document.createElement("video"), {
        muted: true,
        playbackRate: 8,
        onerror: reject,
      });
      video.onended = () => resolve(video.currentTime * Math.sign(video.videoWidth));
      video.src = URL.createObjectURL(new Blob([new Uint8Array(bytes)]));
      void video.play();
    });
  await page.goto("about:blank");
  expect(await page.evaluate(length, [...movie])).toBeGreaterThan(1);
});

test("a slider writes the address no faster than Safari allows", async ({ lab, page }) => {
  await lab.open(`${linkToText(PROBLEMS.wave)}&paused=1`);
  const calls = await page.evaluateHandle(() => {
    const [times, replace] = [[] as number[], history.replaceState.bind(history)];
    history.replaceState = (...words) => {
      times.push(performance.now());
      replace(...words);
    };
    return times;
  });
  const slider = page.getByRole("slider", { name: "height" });
  for (let move = 0; move < 60; move += 1) await slider.press(move < 30 ? "ArrowLeft" : "ArrowRight");
  await slider.press("End");
  // The last move must reach it too.
  await page.waitForTimeout(1000);
  const times = await calls.jsonValue();
  const seconds = ((times.at(-1) ?? 0) - (times[0] ?? 0)) / 1000;
  expect(times.length).toBeLessThanOrEqual(25 + (75 * seconds) / 30);
  await page.reload();
  await expect(page.getByRole("textbox", { name: "height" })).toHaveValue("0.5");
});
