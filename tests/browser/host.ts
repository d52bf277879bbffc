// A static host. Unless told to, it sends no special headers, as GitHub Pages does not.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { ROOT } from "./native";

export const SITE = join(ROOT, "www/dist");
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".webp": "image/webp",
  ".wasm": "application/wasm",
};
/** Deep in the host, so that every test also shows that the site works from a sub-path. */
const PATH = "/some/where/";

/** Serves a folder under a sub-path until it is closed. */
export async function host(
  folder: string,
  headers: Record<string, string> = {},
): Promise<{ address: string; close: () => void }> {
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url ?? "", "http://127.0.0.1");
    const file = pathname.startsWith(PATH) ? pathname.slice(PATH.length) || "index.html" : "";
    readFile(join(folder, file)).then(
      (body) =>
        response
          .writeHead(200, {
            "Content-Type": TYPES[extname(file)] ?? "",
            "Cache-Control": "no-store",
            ...headers,
          })
          .end(body),
      () => response.writeHead(404).end(),
    );
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}${PATH}`;
  return { address, close: () => server.close().closeAllConnections() };
}

/** Serves the site, cross-origin isolated, to all of Playwright's tests. Returns what ends that. */
export default async function hostSite(): Promise<() => void> {
  const { address, close } = await host(SITE, {
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Embedder-Policy": "require-corp",
  });
  process.env.PLAYWRIGHT_TEST_BASE_URL = address;
  return close;
}
