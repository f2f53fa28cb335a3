// A host that builds an app has only the app's repository, and no other path of this machine.
import { copyFileSync, existsSync, mkdirSync, readFileSync, statSync } from "node:fs";
import { writeFileSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve } from "node:path";

/** Copies a tarball from outside into the app in `folder`. Answers with the source to install. */
export function vendor(source: string, folder: string): string {
  if (!/^(git\+)?file:/.test(source)) return source;
  if (source.startsWith("git+")) return keptLocal(source);
  const path = resolve(folder, source.slice("file:".length));
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return keptLocal(source);
  const way = relative(folder, path);
  if (!way.startsWith("..") && !isAbsolute(way)) return source;

  const name = `vendor/${basename(path)}`;
  const copy = join(folder, name);
  if (!existsSync(copy)) {
    mkdirSync(dirname(copy), { recursive: true });
    copyFileSync(path, copy);
    console.log(`  created  ${copy}`);
  } else if (!readFileSync(copy).equals(readFileSync(path))) return keptLocal(source);
  for (const file of ["package.json", "package-lock.json"]) {
    repoint(join(folder, file), path, `file:${name}`);
  }
  return `file:${name}`;
}

// As text, so that the rest of the file stays as it was written.
function repoint(file: string, tarball: string, source: string): void {
  if (!existsSync(file)) return;
  const text = readFileSync(file, "utf8");
  const changed = text.replace(
    /"file:(?:[^"\\]|\\.)+"/g,
    (quoted) =>
      resolve(dirname(file), JSON.parse(quoted).slice("file:".length)) === tarball
        ? JSON.stringify(source)
        : quoted,
  );
  if (changed === text) return;
  writeFileSync(file, changed);
  console.log(`  changed  ${file}, to install Littoral from that copy`);
}

function keptLocal(source: string): string {
  console.log(`\nLittoral comes from ${source}, which only this machine has.`);
  console.log("For a host that builds the app, put its tarball in vendor/ and install that.");
  return source;
}
