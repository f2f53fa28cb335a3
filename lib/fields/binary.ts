import { sql } from "../db/sql.ts";
import type { Bytes } from "../typing/fields.ts";
import { fromBase64 } from "../values/bytes.ts";
import * as expect from "../values/expect.ts";
import { constructorOf, type FieldDeclaration, type Options } from "./field.ts";

/** Bytes, such as a picture. A row loads them only when they are awaited. */
export const binary: <Required extends boolean = false>(
  string: string,
  options?: Options<Uint8Array, Required> & {
    /** The char field that holds the file's name. */
    readonly filename?: string;
  },
) => FieldDeclaration<Bytes<NoInfer<Required>>> = constructorOf({
  name: "binary",
  column: "bytea",
  lazy: true,
  parse(value) {
    // The web client sends a text file's content as text.
    if (typeof value === "string") return new TextEncoder().encode(value);
    if (!(value instanceof Uint8Array)) throw expect.unexpected("bytes", value);
    return value;
  },
  select: (column) => sql`encode(${column}, 'base64')`,
  load: fromBase64,
  describe: ({ filename = null }) => ({ filename }),
});
