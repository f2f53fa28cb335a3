// Tryton's web client, served as it is from its own packages.
import { existsSync, readFileSync } from "node:fs";
import { readFile, realpath } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, extname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { Lru } from "../lib/values/lru.ts";
import { sha256 } from "../lib/values/text.ts";
import { CLIENT_MENDS } from "./client-mends.ts";
import type { RouteContext } from "./context.ts";

const TYPES = new Map([
  [".html", "text/html; charset=utf-8"],
  [".js", "text/javascript; charset=utf-8"],
  [".css", "text/css; charset=utf-8"],
  [".json", "application/json"],
  [".svg", "image/svg+xml"],
  [".png", "image/png"],
  [".wav", "audio/wav"],
  [".woff", "font/woff"],
  [".woff2", "font/woff2"],
  [".ttf", "font/ttf"],
]);

const OWN_FILE = /^(index\.html|(dist|images|locale|sounds)\/.+)$/;
const LIBRARY_FILE = /^node_modules\/([\w.-]+)\/(.+)$/;
const PLAIN_PATH = /^\w[\w@.-]*(\/\w[\w@.-]*)*$/;

/** The two files that the client leaves to whoever serves it. */
const CUSTOM = new Map([
  ["custom.js", `Sao.config.title = "Littoral";\n${CLIENT_MENDS}`],
  // The chat opens too narrow to read.
  ["custom.css", ".chat { min-width: 240px; }\n"],
]);

interface Asset {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly gzipped: Uint8Array<ArrayBuffer>;
  readonly etag: string;
}

const assets = new Lru<string, Asset>(300);

/** The file of the client at that path, if it has one. */
export async function clientFile(c: RouteContext, path: string): Promise<Response | undefined> {
  const type = TYPES.get(extname(path));
  const asset = type && PLAIN_PATH.test(path) ? assets.get(path) ?? await load(path) : undefined;
  if (!asset) return undefined;
  const headers = {
    "content-type": type!,
    etag: asset.etag,
    vary: "accept-encoding",
    "cache-control": path === "index.html" ? "no-cache" : "public, max-age=3600",
    "content-security-policy": "frame-ancestors 'self'; base-uri 'self'",
  };
  if (c.req.header("if-none-match")?.includes(asset.etag)) return c.body(null, 304, headers);
  if (!c.req.header("accept-encoding")?.includes("gzip")) return c.body(asset.bytes, 200, headers);
  return c.body(asset.gzipped, 200, { ...headers, "content-encoding": "gzip" });
}

async function load(path: string): Promise<Asset | undefined> {
  const content = CUSTOM.has(path) ? new TextEncoder().encode(CUSTOM.get(path)) : await read(path);
  if (!content) return undefined;
  const bytes = new Uint8Array(content);
  const gzipped = new Uint8Array(await promisify(gzip)(bytes));
  const asset = { bytes, gzipped, etag: `W/"${sha256(bytes).slice(0, 20)}"` };
  assets.set(path, asset);
  return asset;
}

async function read(path: string): Promise<Uint8Array | undefined> {
  const [, library, inside] = LIBRARY_FILE.exec(path) ?? [];
  // The import has Deno install the package, and hosts that bundle an app include it.
  await import("tryton-sao/package.json", { with: { type: "json" } });
  const clientRoot = dirname(fileURLToPath(import.meta.resolve("tryton-sao/package.json")));
  const page = await readFile(join(clientRoot, "index.html"), "utf8");
  // Only the libraries that the page itself loads: the client depends on build tools too.
  if (library ? !page.includes(`"node_modules/${library}/`) : !OWN_FILE.test(path)) {
    return undefined;
  }
  const root = await realpath(library ? libraryRoot(clientRoot, library) : clientRoot);
  const file = await realpath(join(root, inside ?? path)).catch(() => "");
  return file.startsWith(root + sep) ? await readFile(file).catch(() => undefined) : undefined;
}

// From its entry upwards, since a package may hide its package.json from resolution.
function libraryRoot(clientRoot: string, name: string): string {
  const entry = createRequire(join(clientRoot, "package.json")).resolve(name);
  for (let folder = dirname(entry); folder !== dirname(folder); folder = dirname(folder)) {
    const manifest = join(folder, "package.json");
    if (existsSync(manifest) && JSON.parse(readFileSync(manifest, "utf8")).name === name) {
      return folder;
    }
  }
  throw new Error(`The package ${name} has no package.json.`);
}
