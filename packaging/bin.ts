#!/usr/bin/env node
// The `littoral` command. All others need an app's modules, so they are tasks of the app.
import process from "node:process";
import { init } from "./init.ts";

const USAGE = `Usage: littoral init [DIR]

Writes a new app into DIR, or into this folder. It overwrites no file,
but copies a tarball from elsewhere into vendor/, and points package.json at that.
In an app, \`deno task cli\` lists the other commands.`;

const args = process.argv.slice(2);
const [command, folder = ".", ...more] = args;

if (!command || command === "help" || args.includes("--help") || args.includes("-h")) {
  console.log(USAGE);
} else if (command !== "init" || folder.startsWith("-") || more.length) {
  console.error(USAGE);
  process.exitCode = 2;
} else {
  try {
    init(folder);
  } catch (error) {
    // The file system's refusals are the user's to mend, and need no stack.
    if (!(error instanceof Error && "syscall" in error)) throw error;
    console.error(`The app could not be written: ${error.message}`);
    process.exitCode = 1;
  }
}
