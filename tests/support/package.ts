// Littoral as a package, and the projects that install it.
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { program, ROOT, run, Server } from "./process.ts";

const OFFLINE_FIRST = ["--prefer-offline", "--no-audit", "--no-fund"];

/** Makes a git repository of the working tree, so that uncommitted changes are tested too. */
export async function snapshot(folder: string): Promise<string> {
  const listed = await run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  // The tests are no part of the package, and npm would clone and copy them.
  const paths = listed.split("\0").filter((path) => path && !path.startsWith("tests/"));
  for (const path of paths.filter((path) => existsSync(join(ROOT, path)))) {
    cpSync(join(ROOT, path), join(folder, path));
  }
  const author = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
  await run("git", ["init", "--quiet"], folder);
  await run("git", ["add", "--all"], folder);
  await run("git", [...author, "commit", "--no-gpg-sign", "--message=Snapshot"], folder);
  return folder;
}

/** Builds a checkout's tarball, and answers with its path. */
export async function pack(checkout: string): Promise<string> {
  // Without scripts, since packing runs the build as well.
  await run("npm", ["install", "--ignore-scripts", ...OFFLINE_FIRST], checkout);
  return join(checkout, (await run("npm", ["pack", "--silent"], checkout)).split("\n").at(-1));
}

/** A user's folder, outside the checkout. */
export class Project {
  constructor(readonly folder: string) {}

  async install(...sources: string[]): Promise<void> {
    await run("npm", ["install", ...OFFLINE_FIRST, ...sources], this.folder);
  }

  /** What `npx littoral` runs, without the second that npx takes to start. */
  littoral(...args: string[]): Promise<string> {
    return run(join(this.folder, "node_modules/.bin/littoral"), args, this.folder);
  }

  deno(args: string[], variables = {}): Promise<string> {
    return run(Deno.execPath(), args, this.folder, variables);
  }

  /** Runs what a task runs, but directly, so that a signal reaches it. */
  serve(task: string): Promise<Server> {
    const [, ...args] = JSON.parse(this.read("deno.json")).tasks[task].split(" ");
    return new Server(program(Deno.execPath(), args, {}, this.folder).spawn()).listening();
  }

  read(path: string): string {
    return readFileSync(join(this.folder, path), "utf8");
  }

  write(path: string, text: string): void {
    mkdirSync(dirname(join(this.folder, path)), { recursive: true });
    writeFileSync(join(this.folder, path), text);
  }
}
