// Reading a PDF, with Poppler.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Folder } from "./folder.ts";
import { run } from "./process.ts";

/** The text of each page, with single spaces. With a name, it is also saved where SCREENSHOTS says. */
export async function pagesOf(pdf: Uint8Array, name?: string): Promise<string[]> {
  const pictures = Deno.env.get("SCREENSHOTS");
  if (name && pictures) writeFileSync(join(pictures, `${name}.pdf`), pdf);
  using folder = new Folder();
  folder.write("read.pdf", pdf);
  const text = await run("pdftotext", ["-layout", "read.pdf", "-"], folder.path);
  return text.split("\f").map((page) => page.replace(/\s+/g, " ").trim());
}
