// The address: what it holds, how it travels to and from the command line, and what a bad one does.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { expect } from "@playwright/test";
import { test } from "./lab";
import { linkTo, ROOT, runNatively } from "./native";
import { linkToText, PROBLEMS } from "./problems";

test("a link from the command line runs by itself to the native digest", async ({ lab }) => {
  const settings = ["grid.x1.zones=73", "time.cfl=0.4", "time.max_steps=3"];
  await lab.open(linkTo("sod", ...settings));
  const native = runNatively("sod", ...settings.flatMap((setting) => ["--set", setting]));
  expect(await lab.digest()).toBe(native.digest);
});

test("a link that the first release made opens and runs", async ({ lab }) => {
  const link = readFileSync(join(ROOT, "tests/fixtures/format-1/link.txt"), "utf8").trim();
  await lab.open(`${new URL(link).hash}&speed=max`);
  expect(await lab.digest()).toBe(runNatively(link).digest);
});

test("the page's address and its command repeat a changed run natively", async ({ lab, page }) => {
  await lab.open(`${linkToText(PROBLEMS.wave)}&speed=max`);
  const before = await lab.digest();
  await lab.enter("height", "1/3");
  await lab.button("Log").click();
  await expect(page).toHaveURL(/&log=1/);
  const after = await lab.digest();
  expect(after).not.toBe(before);
  expect(runNatively(page.url()).digest).toBe(after);
  await lab.button("Share").click();
  const [, link = ""] = /^nurad run '(.*)'$/.exec(await page.getByLabel("Command").inputValue()) ?? [];
  expect(runNatively(link).digest).toBe(after);
});

test("back, forward and reload restore the problem and the view", async ({ lab, page }) => {
  await lab.open(`${linkToText(PROBLEMS.wave)}&paused=1`);
  const [field, height] = [
    page.getByLabel("Field", { exact: true }),
    page.getByRole("textbox", { name: "height" }),
  ];
  await field.selectOption("pressure");
  await lab.enter("height", "0.1");
  await field.selectOption("v1");
  await lab.button("Zoom in").click();
  await expect(page).toHaveURL(/field=v1.*zoom=0.5,0.5,2/);
  await page.goBack();
  await expect(height).toHaveValue("0.25");
  await expect(field).toHaveValue("pressure");
  for (const travel of [() => page.goForward(), () => page.reload()]) {
    await travel();
    await expect(height).toHaveValue("0.1");
    await expect(field).toHaveValue("v1");
    await expect(lab.map).toHaveClass("zoomed");
  }
});

const good = linkToText(PROBLEMS.wave);
const middle = good.length >> 1;
const BAD_LINKS: Record<string, [string, RegExp]> = {
  "cut off": [good.slice(0, middle), /cut/],
  damaged: [good.slice(0, middle) + (good[middle] === "A" ? "B" : "A") + good.slice(middle + 1), /damaged/],
  oversized: [`#v1.${deflateSync("#".repeat(50e6)).toString("base64url")}`, /large|long/],
  newer: [good.replace("1", "9"), /newer/],
  foreign: ["#chapter-3", /link/],
};

for (const [kind, [link, message]] of Object.entries(BAD_LINKS)) {
  test(`a link that is ${kind} gets a plain message, and the page goes on working`, async ({ lab, page }) => {
    await page.goto(link);
    await expect(lab.notice.getByRole("heading")).toHaveText("This link cannot be opened");
    await expect(lab.notice.getByRole("paragraph")).toContainText(message);
    await expect(lab.map).toHaveCount(0);
    await lab.choose("sod");
  });
}

test("a view that makes no sense falls back on the defaults", async ({ lab, page }) => {
  await lab.open(`${good}&field=constructor&colours=toString&zoom=9,x,1e999&probe=-1,2&along=7&speed=-1&%`);
  await expect(page.getByLabel("Field", { exact: true })).toHaveValue("density");
  expect(await lab.colours()).toBeGreaterThan(100);
});

test("text from a link is never markup", async ({ lab, page }) => {
  const markup = "<img src=x onerror=alert(1)><b id=injected>&amp;";
  await lab.open(linkToText(PROBLEMS.wave, `title="${markup}"`, `description="${markup}"`));
  await expect(page.getByRole("heading", { level: 1 })).toHaveText(markup);
  await expect(page.locator(".about")).toHaveText(markup);
  await page.goto(linkTo("collapse", `initial.profile="${markup}"`));
  await expect(lab.notice).toContainText(markup);
  await expect(page.locator("#injected, img")).toHaveCount(0);
});

test("a problem too large for a tab is refused, with the native command", async ({ lab, page }) => {
  const link = linkToText(PROBLEMS.ramp, "grid.x1.zones=8000", "grid.x2.zones=8000");
  await page.goto(link);
  await expect(lab.notice).toContainText(/too large for a browser tab.*GB/);
  expect(await page.getByLabel("Command").inputValue()).toContain(link);
  await lab.enter("Zones along x", "8");
  await lab.drawn();
});

test("a problem that reads a table is handed to the native program", async ({ lab, page }) => {
  await page.goto(linkTo("collapse", 'eos={ kind = "table", file = "SFHo.h5" }'));
  await expect(lab.notice).toContainText(/needs the native program.*SFHo.h5/);
  await expect(page.getByLabel("Command")).toHaveValue(/^nurad run /);
});

test("an embedded page shows the run and its sliders, and links to the lab", async ({ lab, page }) => {
  await lab.open(`${good}&embed=1&speed=max`);
  await expect(lab.button("Gallery")).toHaveCount(0);
  await expect(page.getByRole("slider", { name: "height" })).toBeVisible();
  expect(await lab.digest()).toBe(runNatively(page.url()).digest);
  expect(await page.getByRole("link").getAttribute("href")).toContain(`${good}&speed=max`);
});
