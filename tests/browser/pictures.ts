// Draws the gallery's pictures and the README's from real runs. To redraw one, delete it first.

import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "@playwright/test";
import { test } from "./lab";
import { builtInNames, linkTo, ROOT } from "./native";

const [WIDTH, HEIGHT] = [480, 240];

/** Crops a screenshot about its middle to the gallery's shape, and encodes it as WebP. */
async function thumbnail(page: Page, screenshot: Buffer): Promise<Buffer> {
  const address = await page.evaluate(
    async ({ bytes, width, height }) => {
      const picture = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
      const canvas = Object.assign(document.createElement("canvas"), { width, height });
      const scale = Math.max(width / picture.width, height / picture.height);
      const [wide, high] = [scale * picture.width, scale * picture.height];
      canvas.getContext("2d")?.drawImage(picture, (width - wide) / 2, (height - high) / 2, wide, high);
      return canvas.toDataURL("image/webp", 0.7);
    },
    { bytes: [...screenshot], width: WIDTH, height: HEIGHT },
  );
  return Buffer.from(address.slice(address.indexOf(",") + 1), "base64");
}

/** The map without its axes if it is a picture in its own right, or else the most telling chart. */
async function subject(page: Page): Promise<Buffer> {
  const style = `.zoom, .readout { display: none }
    .subject .plot { flex: none; width: ${WIDTH}px; height: ${HEIGHT}px } .subject { min-width: ${WIDTH + 20}px; min-height: 340px }`;
  await page.addStyleTag({ content: style });
  if ((await page.locator(".stage:is(.star, .square)").count()) > 0) {
    const map = page.locator(".map canvas");
    const [left = 0, top = 0, width = 0, height = 0] =
      (await map.getAttribute("data-box"))?.split(" ").map(Number) ?? [];
    const { x = 0, y = 0 } = (await map.boundingBox()) ?? {};
    return page.screenshot({
      clip: { x: x + left + 1, y: y + top + 1, width: width - 2, height: height - 2 },
    });
  }
  const checked = page.locator(".chart", { has: page.locator(".badge") });
  const chart = ((await checked.count()) > 0 ? checked : page.locator(".chart")).first();
  await chart.evaluate((card) => {
    card.classList.add("subject");
    Object.assign(card.style, { position: "fixed", top: "0", left: "0", zIndex: "9" });
  });
  return chart.locator(".plot").screenshot();
}

test.use({ colorScheme: "dark", viewport: { width: 1440, height: 900 } });

mkdirSync(join(ROOT, "www/pictures"), { recursive: true });
const wanted = builtInNames().map((name) => ({ name, file: join(ROOT, `www/pictures/${name}.webp`) }));

for (const { name, file } of wanted.filter((picture) => !existsSync(picture.file))) {
  test(name, async ({ lab, page }) => {
    await lab.open(`${linkTo("sod")}&paused=1`);
    await lab.choose(name);
    await page.getByLabel("Speed", { exact: true }).selectOption("max");
    await lab.digest(800_000);
    writeFileSync(file, await thumbnail(page, await subject(page)));
  });
}

test("the README's", async ({ lab, page }) => {
  const file = join(ROOT, "docs/images/lab.png");
  test.skip(existsSync(file), "it is there already");
  await lab.open("./");
  await lab.button("Explode a star").click();
  await lab.digest(800_000);
  await page.evaluate(() => (document.activeElement as HTMLElement).blur());
  // Long enough for the charts to draw the last frame.
  await page.waitForTimeout(500);
  await page.screenshot({ path: file });
});
