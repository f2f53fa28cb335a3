import { constant, sql } from "../db/sql.ts";
import { type Dynamic, PYSON } from "../pyson/statement.ts";
import * as expect from "../values/expect.ts";
import { tooLong } from "./complaints.ts";
import { constructorOf, type FieldType, type ScalarConstructor } from "./field.ts";

interface TextOptions {
  /** The most characters that it may hold. */
  readonly size?: Dynamic<number | null>;
  /** Whether white space at either end is dropped. A char's is, a text's is not. */
  readonly strip?: boolean;
  /** Whether `ilike` ignores accents and spaces around the text, as a search by name does. */
  readonly unaccented?: boolean;
  /** Whether it has a value of its own in each language. */
  readonly translate?: boolean;
}

function textType(name: string, strips: boolean): FieldType {
  return {
    name,
    column: "text",
    nullAs: "",
    parse: (value, { strip = strips }) => strip ? expect.text(value).trim() : expect.text(value),
    complain(value: string, { size }) {
      const isLong = typeof size === "number" && value.length > size && [...value].length > size;
      return isLong ? tooLong(size) : undefined;
    },
    describe: ({ size, strip = strips, translate = false }, encode) => ({
      translate,
      strip,
      size: size instanceof PYSON ? encode(size) : size,
    }),
  };
}

/** One line of text. A line break becomes a space. */
export const char: ScalarConstructor<string, string, TextOptions> = constructorOf({
  ...textType("char", true),
  parse(value, { strip = true }) {
    const lines = expect.text(value).split(/[\n\v\f\r\x85\u2028\u2029]+/);
    return (strip ? lines.map((line) => line.trim()).filter(Boolean) : lines).join(" ");
  },
});

/** Text of many lines. */
export const text: ScalarConstructor<string, string, TextOptions> = constructorOf(
  textType("text", false),
);

/** What a secret that is set reads as. Writing it back changes nothing. */
export const SECRET_PLACEHOLDER = "xxxxxxxxxx";

/** A write-only secret, stored as a salted scrypt hash. Check one with `Records.verify`. */
export const sha: ScalarConstructor<typeof SECRET_PLACEHOLDER, string> = constructorOf({
  ...textType("char", false),
  secret: true,
  select: (column) =>
    sql`(case when ${column} is not null then ${constant(SECRET_PLACEHOLDER)} end)`,
});
