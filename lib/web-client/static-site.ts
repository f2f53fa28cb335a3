// The web client and the API's reference, as files for a host that runs nothing.
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { CROSS_ORIGIN } from "./cross-origin.ts";
import { contentOf, REFERENCE_PAGE } from "./files.ts";
import { notices } from "./notices.ts";
import { clientRoot } from "./packages.ts";
import { referencePage } from "./reference-page.ts";
import { headFor, type Remote } from "./remote.ts";
import { WITHOUT_EVAL } from "./without-eval.ts";

export type Site = Map<string, string | Uint8Array>;

const STYLE_SHEET = "dist/tryton-sao.css";
const CHARSET = '<meta charset="utf-8"/>';
const INLINE_SCRIPT = /<script type="text\/javascript">(.*?)<\/script>/s;

/** What the page's tags do not name. Browsers take no other kind of the font. */
const ALSO_LOADED = [
  "node_modules/bootstrap/fonts/glyphicons-halflings-regular.woff2",
  "docs/rapidoc.js",
  "docs/reference.js",
  "docs/reference.css",
];

export async function staticSite(remote: Remote): Promise<Site> {
  const page = await textOf("index.html");
  const named = [...page.matchAll(/(?:src|href)="([\w./-]+\.(?:js|css))"/g)].map(([, path]) =>
    path
  );
  const libraries = new Set(
    named.flatMap((path) => /^node_modules\/([^/]+)/.exec(path)?.[1] ?? []),
  );
  const paths = [
    ...named,
    ...ALSO_LOADED,
    ...await filesIn("images", /\.(svg|png)$/),
    ...await filesIn("locale", /\.json$/),
    ...await filesIn("sounds", /\.wav$/),
  ];
  const site: Site = new Map(await notices([...libraries]));
  for (const path of paths) site.set(renamed(path), await bytesOf(path));
  const ownPage = renamed(page)
    .replace(
      CHARSET,
      () => `${CHARSET}\n${headFor(remote)}\n<link rel="license" href="NOTICE.txt">`,
    )
    .replace(INLINE_SCRIPT, '<script src="start.js"></script>');
  return site
    .set(renamed(STYLE_SHEET), renamed(await textOf(STYLE_SHEET)))
    .set("custom.js", await textOf("custom.js") + CROSS_ORIGIN + WITHOUT_EVAL)
    .set("start.js", INLINE_SCRIPT.exec(page)![1])
    .set(REFERENCE_PAGE, referencePage(remote))
    .set("index.html", ownPage);
}

/** Many hosts, and most repositories, leave out folders with the packages' own names. */
function renamed(text: string): string {
  return text.replaceAll("node_modules/", "libraries/").replace(/(?<=^|")dist\//g, "sao/");
}

async function filesIn(folder: string, wanted: RegExp): Promise<string[]> {
  const names = await readdir(join(await clientRoot(), folder));
  return names.filter((name) => wanted.test(name)).map((name) => `${folder}/${name}`);
}

async function bytesOf(path: string): Promise<Uint8Array> {
  const bytes = await contentOf(path);
  if (!bytes) throw new Error(`The web client has no file ${path}.`);
  return bytes;
}

async function textOf(path: string): Promise<string> {
  return new TextDecoder().decode(await bytesOf(path));
}
