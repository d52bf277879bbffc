import { defineConfig } from "vite";

export default defineConfig({
  // Relative addresses, so that the site works from any folder of any host.
  base: "./",
  appType: "mpa",
  build: { assetsInlineLimit: 0, target: "es2022" },
  worker: { format: "es" },
});
