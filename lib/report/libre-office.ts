// Loaded on first use. What an edge function may lack loads later still.
import type { ChildProcess } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { UserError } from "../values/errors.ts";
import { checkLimit } from "../values/limits.ts";
import { msg } from "../values/words.ts";

/** What the program needs of the environment. The rest may hold secrets. */
const INHERITED = /^(PATH|HOME|LANG|LC_\w+|FONTCONFIG_\w+|SYSTEMROOT)$/i;

/** The profile's settings: a document runs no macro, and fetches nothing that it links to. */
const SETTINGS = `<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Common/Security/Scripting">
<prop oor:name="DisableMacrosExecution" oor:op="fuse"><value>true</value></prop>
<prop oor:name="BlockUntrustedRefererLinks" oor:op="fuse"><value>true</value></prop>
</item></oor:items>`;

/** Turns documents into PDF with one run of LibreOffice, in a folder that is removed after. */
export async function toPdf(
  documents: readonly Uint8Array[],
  extension: string,
  seconds: number,
): Promise<Uint8Array[]> {
  const { fs, folder } = await newFolder().catch(unavailable);
  try {
    const profile = join(folder, "profile");
    await fs.mkdir(join(profile, "user"), { recursive: true });
    await fs.writeFile(join(profile, "user", "registrymodifications.xcu"), SETTINGS);
    const names = documents.map((_, at) => `${at}.${extension}`);
    for (const [at, name] of names.entries()) await fs.writeFile(join(folder, name), documents[at]);
    const options = [
      `-env:UserInstallation=${pathToFileURL(profile)}`,
      "--headless",
      "--norestore",
    ];
    await run([...options, "--convert-to", "pdf", ...names], folder, seconds);
    const converted = [];
    let size = 0;
    for (const at of names.keys()) {
      // It ends well even when it could not open a file.
      const content = await fs.readFile(join(folder, `${at}.pdf`)).catch(failed);
      checkLimit("report size", size += content.length);
      converted.push(content);
    }
    return converted;
  } finally {
    await fs.rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

async function newFolder(): Promise<{ fs: typeof import("node:fs/promises"); folder: string }> {
  const [fs, { tmpdir }] = await Promise.all([import("node:fs/promises"), import("node:os")]);
  return { fs, folder: await fs.mkdtemp(join(tmpdir(), "littoral-")) };
}

async function run(args: string[], folder: string, seconds: number): Promise<void> {
  const inherited = Object.entries(process.env).filter(([name]) => INHERITED.test(name));
  const env = { ...Object.fromEntries(inherited), TMPDIR: folder };
  let isLate = false;
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    const { spawn } = await import("node:child_process");
    // In a process group of its own, since `soffice` only starts the program that does the work.
    const child = spawn("soffice", args, { cwd: folder, env, stdio: "ignore", detached: true });
    timer = setTimeout(() => {
      isLate = true;
      stop(child);
    }, seconds * 1000);
    await new Promise((resolve, reject) => child.on("error", reject).on("exit", resolve));
  } catch (error) {
    unavailable(error);
  } finally {
    clearTimeout(timer);
  }
  if (!isLate) return;
  throw new UserError(
    msg("LibreOffice did not make the PDF within {seconds} s.", { seconds }),
    "Print fewer records at once.",
  );
}

function stop(child: ChildProcess): void {
  try {
    process.kill(-child.pid!, "SIGKILL");
  } catch {
    // Not every host has process groups.
    child.kill("SIGKILL");
  }
}

function unavailable(cause: unknown): never {
  const error = new UserError(
    "This report is turned into PDF by LibreOffice, which this server cannot run.",
    'Install it, so that "soffice" is on the path, or empty "Convert to" in the report\'s action.',
  );
  throw Object.assign(error, { cause });
}

function failed(): never {
  throw new UserError(
    "LibreOffice could not turn the report into PDF.",
    "See whether it opens the template, and whether Writer and Calc are installed.",
  );
}
