import fs from "node:fs";
import { dirname, join, sep } from "node:path";
import { SetupError } from "../values/errors.ts";
import { sync } from "./embedded-disk.ts";

/** Another process has the folder's lock. */
export class InUse extends SetupError {}

/** Takes the system's own lock on a folder, which ends with its process however that ends. */
export async function claim(directory: string): Promise<Deno.FsFile> {
  if (typeof Deno === "undefined") {
    throw new SetupError("Set DATABASE_URL: the embedded database needs Deno.");
  }
  await Deno.mkdir(directory, { recursive: true });
  const file = await Deno.open(join(directory, "lock"), { create: true, write: true });
  if (await file.tryLock(true)) return file;
  file.close();
  throw new InUse(
    `Another process is using the database in ${directory}. Stop it first, or set DATA_DIR.`,
  );
}

/** Sees that `folder` holds a whole database. A new one gets that name only once it is whole. */
export async function ensureDatabase(
  folder: string,
  create: (folder: string) => Promise<void>,
): Promise<void> {
  const exists = fs.existsSync(folder);
  if (exists && mayHoldData(folder)) return requireVersion(folder);
  const place = exists ? fs.realpathSync(folder) : folder;
  const draft = `${place}.new`;
  remove(draft);
  try {
    await create(draft);
    for (const name of ["", ...namesIn(draft)]) sync(join(draft, name));
    remove(place);
    fs.renameSync(draft, place);
    sync(dirname(place));
  } finally {
    remove(draft);
  }
}

const FIRST_LOG = "pg_wal/000000010000000000000001";
/** PostgreSQL numbers its own tables below this. */
const FIRST_USER_TABLE = 16384;
const INITIAL_FILE =
  /^(PG_VERSION|postmaster\.pid|[\w.]+\.conf|(base\/\d|global|pg_(?!wal|tblspc)\w+)\/.+)$/;

/** False only if it has no more than a new database's files, and its log never saw a migration. */
function mayHoldData(folder: string): boolean {
  return namesIn(folder).some((name) => {
    const path = join(folder, name);
    if (name === FIRST_LOG) return fs.readFileSync(path).includes("littoral");
    if (Number(/^base\/\d+\/(\d+)/.exec(name)?.[1]) >= FIRST_USER_TABLE) return true;
    return !INITIAL_FILE.test(name) && !fs.lstatSync(path).isDirectory();
  });
}

// PGlite would write a new database over one that lacks this file.
function requireVersion(folder: string): void {
  if (fs.existsSync(join(folder, "PG_VERSION"))) return;
  throw new SetupError(
    `${folder} has no file PG_VERSION, but may hold data. Restore it from a copy, or move it away.`,
  );
}

/** The paths of all that is under a folder. In their order, tables come before the log. */
function namesIn(folder: string): string[] {
  return fs.readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((name) => name.replaceAll(sep, "/")).sort();
}

function remove(folder: string): void {
  fs.rmSync(folder, { recursive: true, force: true });
}
