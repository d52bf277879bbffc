import { defineConfig } from "@playwright/test";

const port = process.env.WEB_TEST_PORT ?? "4179";
// A folder deep in the host, so that every test also shows that the site works from a sub-path.
const folder = "/lectures/nurad/";
const address = `http://127.0.0.1:${port}${folder}`;

export default defineConfig({
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 30_000 },
  reporter: "list",
  forbidOnly: true,
  projects: [
    { name: "tests", testMatch: "*.test.ts" },
    { name: "benchmark", testMatch: "benchmark.ts", timeout: 900_000 },
    { name: "pictures", testMatch: "pictures.ts", timeout: 900_000 },
  ],
  use: {
    baseURL: address,
    actionTimeout: 30_000,
    viewport: { width: 1280, height: 800 },
    launchOptions: {
      executablePath: process.env.CHROMIUM,
      args: [
        "--disable-gpu",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
      ],
    },
  },
  webServer: {
    command: `node_modules/.bin/vite preview --host 127.0.0.1 --port ${port} --strictPort --base ${folder}`,
    cwd: "../../www",
    url: address,
  },
});
