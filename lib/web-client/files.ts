// The files of Tryton's web client and of the API's reference, by their paths under a server.
import { readFile, realpath } from "node:fs/promises";
import { join, sep } from "node:path";
import { CLIENT_MENDS } from "./mends.ts";
import { clientRoot, libraryRoot, viewerRoot } from "./packages.ts";
import { REFERENCE_SCRIPT } from "./reference-script.ts";
import { REFERENCE_STYLE, referencePage } from "./reference-page.ts";

const OWN_FILE = /^(index\.html|(dist|images|locale|sounds)\/.+)$/;
const LIBRARY_FILE = /^node_modules\/([\w.-]+)\/(.+)$/;

/** A path that cannot lead out of a folder. */
export const PLAIN_PATH = /^\w[\w@.-]*(\/\w[\w@.-]*)*$/;

/** A server gives this page at `/<database>/docs`, which is as deep. */
export const REFERENCE_PAGE = "docs/index.html";

const WRITTEN = new Map([
  // The two files that the client leaves to whoever serves it.
  ["custom.js", `Sao.config.title = "Littoral";\n${CLIENT_MENDS}`],
  // The chat opens too narrow to read.
  ["custom.css", ".chat { min-width: 240px; }\n"],
  [REFERENCE_PAGE, referencePage()],
  ["docs/reference.js", REFERENCE_SCRIPT],
  ["docs/reference.css", REFERENCE_STYLE],
]);

export async function contentOf(path: string): Promise<Uint8Array | undefined> {
  if (!PLAIN_PATH.test(path)) return undefined;
  if (WRITTEN.has(path)) return new TextEncoder().encode(WRITTEN.get(path));
  if (path === "docs/rapidoc.js") return readInside(await viewerRoot(), "dist/rapidoc-min.js");
  if (OWN_FILE.test(path)) return readInside(await clientRoot(), path);
  const [, library, inside] = LIBRARY_FILE.exec(path) ?? [];
  if (!library) return undefined;
  // Only the libraries that the page itself loads: the client depends on build tools too.
  const page = await readFile(join(await clientRoot(), "index.html"), "utf8");
  if (!page.includes(`"node_modules/${library}/`)) return undefined;
  return readInside(await libraryRoot(library), inside);
}

async function readInside(folder: string, path: string): Promise<Uint8Array | undefined> {
  const root = await realpath(folder);
  const file = await realpath(join(root, path)).catch(() => "");
  return file.startsWith(root + sep) ? await readFile(file).catch(() => undefined) : undefined;
}
