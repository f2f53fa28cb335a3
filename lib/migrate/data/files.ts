import { readFile } from "node:fs/promises";
import { InputError } from "../../values/errors.ts";

/** The bytes of a module's file. `name` is what messages call it. */
export async function readModuleFile(url: URL, name: string): Promise<Uint8Array> {
  try {
    return new Uint8Array(await readFile(url));
  } catch (error) {
    const { code = (error as Error).name } = error as { code?: string };
    const problem = code === "ENOENT" ? "does not exist" : `cannot be read (${code})`;
    throw new InputError(`The file ${name} ${problem}. Mend the name, or put it at ${url}.`);
  }
}
