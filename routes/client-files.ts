// Tryton's web client and the API's reference, over HTTP.
import { extname } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { Lru } from "../lib/values/lru.ts";
import { sha256 } from "../lib/values/text.ts";
import { contentOf, REFERENCE_PAGE } from "../lib/web-client/files.ts";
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

interface Asset {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly gzipped: Uint8Array<ArrayBuffer>;
  readonly etag: string;
}

const assets = new Lru<string, Asset>(300);

/** The file of the client at that path, if it has one. */
export async function clientFile(c: RouteContext, asked: string): Promise<Response | undefined> {
  const reference = `${c.get("databaseName")}/docs`;
  if (asked === `${reference}/`) return c.redirect("../docs");
  const path = asked === reference ? REFERENCE_PAGE : asked;
  const type = TYPES.get(extname(path));
  const asset = type ? assets.get(path) ?? await load(path) : undefined;
  if (!asset) return undefined;
  const headers = {
    "content-type": type!,
    etag: asset.etag,
    vary: "accept-encoding",
    "cache-control": path.endsWith(".html") ? "no-cache" : "public, max-age=3600",
    "content-security-policy": "frame-ancestors 'self'; base-uri 'self'",
  };
  if (c.req.header("if-none-match")?.includes(asset.etag)) return c.body(null, 304, headers);
  if (!c.req.header("accept-encoding")?.includes("gzip")) return c.body(asset.bytes, 200, headers);
  return c.body(asset.gzipped, 200, { ...headers, "content-encoding": "gzip" });
}

async function load(path: string): Promise<Asset | undefined> {
  const content = await contentOf(path);
  if (!content) return undefined;
  const bytes = new Uint8Array(content);
  const gzipped = new Uint8Array(await promisify(gzip)(bytes));
  const asset = { bytes, gzipped, etag: `W/"${sha256(bytes).slice(0, 20)}"` };
  assets.set(path, asset);
  return asset;
}
