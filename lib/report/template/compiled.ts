import type { Assignment, Expression, Loop } from "../../expression/syntax.ts";
import type { Spacing } from "./text-xml.ts";

/** What the opening mark of a pair asks for. */
export type Directive = Readonly<
  | { kind: "for"; loop: Loop }
  | { kind: "if" | "when"; test: Expression }
  | { kind: "choose"; test?: Expression }
  | { kind: "otherwise" }
  | { kind: "with"; assignments: readonly Assignment[] }
>;

/** A stretch of a compiled file. A string is XML that stands as it is. */
export type Piece =
  | string
  | Readonly<
    | Directive & { source: string; body: readonly Piece[] }
    | { kind: "print"; source: string; value: Expression; spacing: Spacing }
    /** A spreadsheet's cell with no text of its own. `start` is its tag, left open for a type. */
    | { kind: "cell"; start: string; attached: readonly Piece[]; body: readonly Piece[] }
    /** The rows of a table whose cells repeat. It gets the columns of its widest row. */
    | { kind: "grid" | "row"; body: readonly Piece[] }
    /** The columns that the next cell stands in. */
    | { kind: "columns"; xml: string; count: number }
  >;

/** A file of a template. Bytes are copied as they are. */
export type Part = Uint8Array | readonly Piece[];
