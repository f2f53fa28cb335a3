import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { SetupError } from "../values/errors.ts";
import { PLAIN_PATH } from "./files.ts";
import type { Site } from "./static-site.ts";

/** Lists the files that are ours, so that a refresh leaves a host's own, such as `CNAME`. */
const LIST = "littoral-files.txt";

/** Writes into a folder that is new or empty, or that was written so before. */
export async function writeSite(folder: string, site: Site): Promise<void> {
  try {
    const former = await formerFiles(folder);
    const list = (paths: Iterable<string>): Promise<void> =>
      put(join(folder, LIST), `${[...new Set(paths)].sort().join("\n")}\n`);
    // First, so that a run that is cut short can be repeated.
    await list([...former, ...site.keys()]);
    for (const [path, content] of site) await put(join(folder, path), content);
    for (const path of former) if (!site.has(path)) await rm(join(folder, path), { force: true });
    await list(site.keys());
  } catch (error) {
    if (!(error instanceof Error && "code" in error)) throw error;
    throw new SetupError(`${folder} cannot be written: ${error.message}`);
  }
}

async function formerFiles(folder: string): Promise<string[]> {
  const names = existsSync(folder) ? await readdir(folder) : [];
  if (!names.length) return [];
  if (!names.includes(LIST)) {
    throw new SetupError(`${folder} holds something else. Name a new or an empty folder.`);
  }
  const listed = (await readFile(join(folder, LIST), "utf8")).split(/\r?\n/);
  return listed.filter((path) => PLAIN_PATH.test(path));
}

async function put(path: string, content: string | Uint8Array): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, content);
}
