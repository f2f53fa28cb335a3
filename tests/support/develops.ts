import assert from "node:assert/strict";
import type { Project } from "./package.ts";
import { same } from "./same.ts";

/** Runs `dev` in an app that `init` has made, and leaves its files as they were. */
export async function develops(app: Project): Promise<void> {
  const path = "modules/todo/item.ts";
  const code = app.read(path);
  await using dev = await app.serve("dev");
  app.write(path, `${code}\nthrow new Error("A slip");\n`);
  await dev.printed(/A slip[^]*item\.ts:\d+[^]*Save a file/);
  assert.doesNotMatch(dev.output, /node_modules/);
  dev.output = "";
  app.write(path, code);
  await dev.listening();
  await dev.visitor.login();
  same((await dev.stop("SIGINT")).code, 0);
}
