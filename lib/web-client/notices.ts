// What the licences of the copied programs ask to travel with them.
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { clientRoot, libraryRoot, manifestOf, viewerRoot } from "./packages.ts";

/** The client's style sheet has it compiled in. */
const COMPILED_IN = "bootstrap-rtl-ondemand";

/** `NOTICE.txt` and the folder `licenses`, by path. `libraries` are those that the page loads. */
export async function notices(libraries: readonly string[]): Promise<[string, string][]> {
  const [client, viewer] = [await clientRoot(), await viewerRoot()];
  const roots = [
    client,
    ...await Promise.all([...libraries, COMPILED_IN].map(libraryRoot)),
    viewer,
  ];
  const { version } = manifestOf(client);
  const notice = `This folder holds Tryton's web client, tryton-sao ${version}.

${await readFile(join(client, "COPYRIGHT"), "utf8")}
The GNU General Public License is in licenses/tryton-sao.txt.

Its complete source, with the scripts that build it, is the npm package tryton-sao@${version}:

    npm pack tryton-sao@${version}

Tryton develops it at https://code.tryton.org/tryton, in the folder sao.

Littoral's command web-client changed it on ${
    new Date().toISOString().slice(0, 10)
  }. index.html names a server and a
content security policy, and its script is now start.js. It and the style sheet name other
folders. custom.js changes how the client behaves. Each of these is its own source.

The folder licenses also has the licences of the libraries, and of the viewer in docs:

${roots.slice(1).map(manifestOf).map(({ name, version }) => `    ${name} ${version}\n`).join("")}`;
  return [
    ["NOTICE.txt", notice],
    ...await Promise.all(roots.map(licenceOf)),
    ["licenses/tryton-sao-icons.txt", await readFile(join(client, "images/LICENSE"), "utf8")],
    [
      "licenses/rapidoc-libraries.txt",
      await readFile(join(viewer, "dist/rapidoc-min.js.LICENSE.txt"), "utf8"),
    ],
  ];
}

async function licenceOf(root: string): Promise<[string, string]> {
  const { name, version, license } = manifestOf(root);
  const files = (await readdir(root)).filter((file) => /^licen[cs]e/i.test(file));
  const texts = await Promise.all(files.map((file) => readFile(join(root, file), "utf8")));
  const named = `${name} ${version} names its licence, ${license}, and comes with no text of it.\n`;
  return [`licenses/${name}.txt`, texts.join("\n") || named];
}
