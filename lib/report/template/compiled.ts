import type { Assignment, Expression, Loop } from "../../expression/syntax.ts";
import type { Meter } from "../../expression/meter.ts";
import type { Value } from "../../expression/value.ts";
import type { Awaitable } from "../../values/collections.ts";
import type { Album } from "./album.ts";

/** What the opening mark of a pair asks for. */
export type Directive = Readonly<
  | { kind: "for"; loop: Loop }
  | { kind: "if" | "when"; test: Expression }
  | { kind: "choose"; test?: Expression }
  | { kind: "otherwise" }
  | { kind: "with"; assignments: readonly Assignment[] }
>;

/** Gives the markup for a plain text, which depends on where it stands. */
export type Writer = (text: string) => string;

/** What the document that is being filled offers to a piece of markup. */
export interface Workshop {
  readonly meter: Meter;
  readonly album: Album;
}

/** A stretch of a compiled file. A string is markup that stands as it is. */
export type Piece =
  | string
  | Readonly<
    | Directive & { source: string; body: readonly Piece[] }
    | { kind: "print"; source: string; value: Expression; write: Writer }
    /** The template's own words. `original` stands where they have no translation. */
    | { kind: "text"; text: string; original: string; write: Writer }
    /** A call of `set_lang`, which prints nothing. */
    | { kind: "language"; source: string; value: Expression }
    /** Markup that depends on some values, such as a picture or an attribute. */
    | {
      kind: "markup";
      source: string;
      values: readonly Expression[];
      make(values: readonly Value[], workshop: Workshop): Awaitable<string>;
    }
    /** A spreadsheet's cell with no text of its own. `start` is its tag, left open for a type. */
    | { kind: "cell"; start: string; attached: readonly Piece[]; body: readonly Piece[] }
    /** The rows of a table whose cells repeat. It gets the columns of its widest row. */
    | { kind: "grid" | "row"; body: readonly Piece[] }
    /** The columns that the next cell stands in. */
    | { kind: "columns"; xml: string; count: number }
  >;

/** A file of a template. Bytes are copied as they are. */
export type Part = Uint8Array | readonly Piece[];

/** With neighbouring strings joined. */
export function merged(pieces: readonly Piece[]): Piece[] {
  const result: Piece[] = [];
  for (const piece of pieces) {
    const last = result.at(-1);
    if (typeof piece !== "string" || typeof last !== "string") result.push(piece);
    else result[result.length - 1] = last + piece;
  }
  return result;
}
