// The site and the package away from home: on a plain host, offline, in Firefox, and in another's page.

import { execFileSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { launch } from "puppeteer-core";
import { host, SITE } from "./host";
import { Lab } from "./lab";
import { linkTo, ROOT, runNatively } from "./native";

const SHARED = `${linkTo("every-term")}&speed=max&cores=2`;
const { digest } = runNatively("every-term");

test("a host with no headers gives every core, and is not needed again", async ({ page }) => {
  const [lab, { address, close }] = [new Lab(page), await host(SITE)];
  await page.goto(address + SHARED);
  await expect(page.locator("#digest")).toHaveText(digest);
  await expect(page.locator("#cores")).toHaveText("On 2 cores.");
  const isKept = (where: string): Promise<boolean> => caches.match(where).then(Boolean);
  await expect.poll(() => page.evaluate(isKept, address)).toBe(true);
  close();
  await page.goto("about:blank");
  await lab.open(address + SHARED);
  expect(await lab.digest()).toBe(digest);
  await lab.choose("sod");
  await lab.button("Edit").click();
  await expect(page.getByRole("textbox", { name: "Problem file" })).toBeVisible();
});

test("without a service worker there is one core, and the page says why", async ({ browser }) => {
  const [context, { address, close }] = [
    await browser.newContext({ serviceWorkers: "block" }),
    await host(SITE),
  ];
  const page = await context.newPage();
  await page.goto(address + SHARED);
  await expect(page.locator("#digest")).toHaveText(digest);
  await expect(page.locator("#cores")).toContainText("not cross-origin isolated");
  await context.close();
  close();
});

test("Firefox has the native digest on two cores", async ({ baseURL }) => {
  const firefox = await launch({ browser: "firefox", executablePath: process.env.FIREFOX });
  try {
    const page = await firefox.newPage();
    await page.goto(`${baseURL ?? ""}${SHARED}`);
    await page.waitForSelector("#digest:not(:empty), [role=alert]", { timeout: 90_000 });
    const texts = await page.$$eval("[role=alert], #digest, #cores", (all) =>
      all.map((one) => one.textContent),
    );
    expect(texts).toEqual([digest, "On 2 cores."]);
  } finally {
    await firefox.close();
  }
});

test("the packed package has its types, and runs the example outside the checkout", async ({ page }) => {
  const folder = mkdtempSync(join(tmpdir(), "nurad-"));
  const call = (program: string, ...words: string[]): Buffer => execFileSync(program, words, { cwd: folder });
  call("npm", "pack", join(ROOT, "www/generated"), "--loglevel=error");
  call("npm", "install", "--offline", "--no-audit", "--prefix", ".", ...readdirSync(folder));
  copyFileSync(join(ROOT, "web/example/index.html"), join(folder, "index.html"));
  const source = `import { Solver } from "nurad-web";
    export const time: number = new Solver("").frame().time;
    // @ts-expect-error: a frame has no such thing.
    new Solver("").frame().colour;`;
  writeFileSync(join(folder, "use.mts"), source);
  call(
    join(ROOT, "www/node_modules/.bin/tsc"),
    "--strict",
    "--noEmit",
    "--module",
    "nodenext",
    "--lib",
    "esnext,dom",
    "use.mts",
  );

  const { address, close } = await host(folder);
  await page.goto(address);
  await expect(page.locator("output")).toHaveText(runNatively("sod", "--set", "grid.x1.zones=300").digest);
  const isInked = (canvas: HTMLCanvasElement): boolean | undefined =>
    canvas.getContext("2d")?.getImageData(300, 40, 1, 200).data.some(Boolean);
  expect(await page.locator("canvas").evaluate(isInked)).toBe(true);
  close();
  rmSync(folder, { recursive: true });
});
